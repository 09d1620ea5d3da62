using Radio.Dsp.Coding;
using Radio.Dsp.Parallel;

namespace Radio.Dsp.Modulation;

/// <summary>How the decoding of a layer ended.</summary>
/// <param name="FailedBlocks">Bit b is set if block b failed its CRC.</param>
/// <param name="Iterations">The decoder's iterations over all blocks.</param>
internal readonly record struct LayerOutcome(ulong FailedBlocks, int Iterations);

/// <summary>Turns a layer's blocks into cells and back. Each block takes an equal run of cells. For one caller at a time.</summary>
internal sealed class LayerCodec : IParallelWork
{
    private const float MaxSnr = 1e6f;

    private readonly int _cells;
    private readonly bool _parallel;
    private readonly BlockCodec[] _workers;
    private readonly float[] _cellSnr;
    private readonly byte[] _bytes;
    private readonly LdpcOutcome[] _outcomes = new LdpcOutcome[LayerFormat.MaxBlocks];
    private (LayerFormat Format, uint Seed, Cells Cells, bool Encoding) _inHand;

    /// <summary>Sets aside all the memory that any format needs.</summary>
    /// <param name="cells">The cells in a layer.</param>
    /// <param name="parallel">Whether blocks are encoded and decoded on all cores. The results are the same.</param>
    public LayerCodec(int cells, bool parallel)
    {
        _cells = cells;
        _parallel = parallel;
        _workers = [.. Enumerable.Range(0, parallel ? WorkerPool.Workers : 1).Select(_ => new BlockCodec(cells))];
        _cellSnr = new float[cells];
        _bytes = new byte[cells * Qam.MaxBitsPerCell / 8];

        // The first frame of a new format has no time to build its tables.
        foreach ((int bitsPerCell, int shaping) in ThresholdModel.Alphabets)
        {
            _ = Alphabet.Of(bitsPerCell, shaping);
        }
    }

    /// <summary>Writes cells of unit mean power, whatever the bytes are. An empty format writes zeros.</summary>
    public void Encode(LayerFormat format, uint seed, ReadOnlySpan<byte> blocks, Cells destination)
    {
        Require(format, blocks.Length, destination);
        if (format.IsEmpty)
        {
            destination.Clear();
            return;
        }

        blocks[..format.Bytes].CopyTo(_bytes);
        _inHand = (format, seed, destination, Encoding: true);
        WorkerPool.Run(this, format.Blocks, _parallel);
    }

    /// <summary>Decodes every block. A failed block's bytes are the decoder's best guess.</summary>
    /// <param name="format">As given to <see cref="Encode"/>.</param>
    /// <param name="seed">As given to <see cref="Encode"/>; with another, every block fails.</param>
    /// <param name="equalised">Cell i is a point plus noise of variance 1 / columnSnr[i % columnSnr.Length].</param>
    /// <param name="columnSnr">Only the ratios matter. Zero erases a column.</param>
    /// <param name="blocks">Receives the format's bytes.</param>
    public LayerOutcome Decode(LayerFormat format, uint seed, Cells equalised, ReadOnlySpan<float> columnSnr, Span<byte> blocks)
    {
        Require(format, blocks.Length, equalised);
        if (format.IsEmpty)
        {
            return default;
        }

        Weigh(columnSnr, Decibels.ToPower(Math.Min(format.RequiredSnrDb(_cells), 40)));
        _inHand = (format, seed, equalised, Encoding: false);
        WorkerPool.Run(this, format.Blocks, _parallel);
        _bytes.AsSpan(0, format.Bytes).CopyTo(blocks);

        ulong failed = 0;
        int iterations = 0;
        for (int block = 0; block < format.Blocks; block++)
        {
            failed |= _outcomes[block].Converged ? 0 : 1UL << block;
            iterations += _outcomes[block].Iterations;
        }

        return new(failed, iterations);
    }

    void IParallelWork.Run(int item, int worker)
    {
        (LayerFormat format, uint seed, Cells cells, bool encoding) = _inHand;
        (int first, int count) = format.CellsOf(item, _cells);
        Span<byte> bytes = _bytes.AsSpan(item * format.BlockBytes, format.BlockBytes);
        var alphabet = Alphabet.Of(format.BitsPerCell, format.Shaping);
        if (encoding)
        {
            _workers[worker].Encode(alphabet, BlockSeed(seed, item), bytes, cells.Slice(first, count));
        }
        else
        {
            _outcomes[item] = _workers[worker].Decode(alphabet, BlockSeed(seed, item), cells.Slice(first, count), _cellSnr.AsSpan(first, count), bytes);
        }
    }

    private static uint BlockSeed(uint seed, int block) => (uint)Scrambler.Mix(((ulong)(block + 1) << 32) | seed);

    /// <summary>The g at which columns of SNR g·snr have the capacity of a flat channel at the threshold.</summary>
    private static double ScaleToThreshold(ReadOnlySpan<float> snr, double mean, double threshold)
    {
        // Newton's method on a concave function, from below. The bound keeps a mostly erased layer finite.
        double scale = threshold / mean, limit = 100 * scale;
        for (int step = 0; step < 4; step++)
        {
            double nats = 0, slope = 0, product = 1;
            for (int i = 0; i < snr.Length; i++)
            {
                double term = 1 + (scale * snr[i]);
                slope += snr[i] / term;
                product *= term;
                if (i % 16 == 15 || i == snr.Length - 1)
                {
                    (nats, product) = (nats + Math.Log(product), 1);
                }
            }

            double change = ((snr.Length * Math.Log(1 + threshold)) - nats) / slope;
            scale = Math.Min(scale + change, limit);
            if (change < 0.02 * scale)
            {
                break;
            }
        }

        return scale;
    }

    /// <summary>
    /// Gives each cell the SNR that it would have with the layer just at its threshold. That is the true one when it
    /// matters, keeps the LLRs inside 8 bits when the channel is far better, and needs no estimate of the noise.
    /// </summary>
    private void Weigh(ReadOnlySpan<float> columnSnr, double threshold)
    {
        ArgumentOutOfRangeException.ThrowIfZero(columnSnr.Length, nameof(columnSnr));
        Span<float> row = _cellSnr.AsSpan(0, columnSnr.Length);
        double sum = 0;
        for (int i = 0; i < row.Length; i++)
        {
            row[i] = columnSnr[i] > 0 ? Math.Min(columnSnr[i], float.MaxValue) : 0;
            sum += row[i];
        }

        double scale = sum > 0 ? ScaleToThreshold(row, sum / row.Length, threshold) : 0;
        foreach (ref float snr in row)
        {
            snr = (float)Math.Min(snr * scale, MaxSnr);
        }

        for (int done = row.Length; done < _cells; done += row.Length)
        {
            row[..Math.Min(row.Length, _cells - done)].CopyTo(_cellSnr.AsSpan(done));
        }
    }

    private void Require(LayerFormat format, int bytes, Cells layer)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(layer.Length, _cells, nameof(layer));
        if (!format.Fits(_cells))
        {
            throw new ArgumentException($"{format} does not fit {_cells} cells.", nameof(format));
        }

        ArgumentOutOfRangeException.ThrowIfLessThan(bytes, format.Bytes);
    }
}
