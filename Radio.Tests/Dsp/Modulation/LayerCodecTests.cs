using System.Numerics;
using System.Numerics.Tensors;
using MathNet.Numerics.Distributions;
using Radio.Dsp;
using Radio.Dsp.Modulation;
using Radio.Tests.Dsp.Coding;
using Radio.Tests.Support;

namespace Radio.Tests.Dsp.Modulation;

public class LayerCodecTests
{
    private const int Count = 15_600;

    private static readonly float[] Noise =
        [.. Normal.Samples(new Random(1), 0, Math.Sqrt(0.5)).Take(1 << 20).Select(value => (float)value)];
    private static readonly float[] Flat = [.. Enumerable.Repeat(1f, 200)];

    private readonly Random _random = new(1);
    private readonly LayerCodec _codec = new(Count, parallel: false);
    private readonly Cells _cells = new(Count);

    [SkippableFact]
    public void IsNoWorseThanTheReferenceWaterfall()
    {
        string[] lines = File.ReadAllLines(SharedFiles.Require("reference/waterfall.csv"))[1..];
        Assert.NotEmpty(lines);
        foreach (double[] row in lines.Select(line => Array.ConvertAll(line.Split(','), double.Parse)))
        {
            IsNoWorseThanAFloatingPointDecoder(points: (int)row[0], bitsPerCell: row[2], snrDb: row[3]);
        }
    }

    // Where an independent layered offset min-sum decoder, in floating point, loses 1 block in 100 at Z = 384.
    [Theory]
    [InlineData(4, 0.4, -3.76)]
    [InlineData(4, 1, 1.10)]
    [InlineData(16, 3, 10.15)]
    [InlineData(256, 6, 20.29)]
    [InlineData(4096, 10.5, 34.11)]
    public void IsNoWorseThanAFloatingPointDecoder(int points, double bitsPerCell, double snrDb)
    {
        int constellationBits = int.Log2(points);
        bool secondGraph = bitsPerCell / constellationBits < 0.3;
        var format = new LayerFormat(constellationBits, 1, secondGraph ? 476 : 1052);
        int count = (int)(8 * (format.BlockBytes + 4) / bitsPerCell);
        Assert.InRange(CountLosses(format, count, snrDb, 60), 0, 2);
    }

    [Theory]
    [InlineData(-14)]
    [InlineData(-5)]
    [InlineData(2)]
    [InlineData(9)]
    [InlineData(15)]
    [InlineData(22)]
    [InlineData(28)]
    [InlineData(36)]
    public void TheThresholdLiesOnTheWaterfall(double snrDb)
    {
        LayerFormat format = LayerFormat.Largest(snrDb, Count);
        int frames = (200 / format.Blocks) + 1;
        Assert.InRange(CountLosses(format, Count, snrDb + 0.1, frames), 0, 3);
        Assert.InRange(CountLosses(format, Count, snrDb - 0.4, frames), 8, int.MaxValue);
    }

    [Theory]
    [InlineData(28, 600, -2.4)]
    [InlineData(80, 1200, -1.7)]
    public void HeadersWorkBelowZeroDecibels(int bytes, int count, double snrDb) =>
        Assert.InRange(CountLosses(new(2, 1, bytes), count, snrDb, 300), 0, 3);

    [Theory]
    [InlineData(0x00, -15)]
    [InlineData(0xFF, 5)]
    [InlineData(0x00, 33)]
    public void PowerIsOneWhateverTheBytes(byte value, double snrDb)
    {
        LayerFormat format = LayerFormat.Largest(snrDb, Count);
        _codec.Encode(format, 0, Enumerable.Repeat(value, format.Bytes).ToArray(), _cells);
        Assert.Equal(1, CellMath.MeanPower(_cells), 0.02);
    }

    [Fact]
    public void ShapedLayersHaveUnitPowerAndCrossACleanChannel()
    {
        byte[] sent = new byte[Count * 12 / 8], received = new byte[sent.Length];
        List<double> errorsDb = [];
        for (uint seed = 0; seed < 120; seed++)
        {
            LayerFormat format = LayerFormat.Largest(4 + (seed / 4.0), Count);
            Assert.NotEqual(0, format.Shaping);
            Array.Fill(sent, (byte)(85 * (seed % 4)));
            _codec.Encode(format, seed, sent, _cells);
            errorsDb.Add(10 * Math.Log10(CellMath.MeanPower(_cells)));
            Assert.Equal(0UL, _codec.Decode(format, seed, _cells, Flat, received).FailedBlocks);
            Assert.Equal(sent[..format.Bytes], received[..format.Bytes]);
        }

        Assert.InRange(errorsDb.Average(), -0.005, 0.005);
        Assert.InRange(Math.Sqrt(errorsDb.Average(error => error * error)), 0, 0.015);
        Assert.InRange(errorsDb.Max(Math.Abs), 0, 0.05);
    }

    [Theory]
    [InlineData(6, 8, 931)]
    [InlineData(8, 11, 981)]
    [InlineData(10, 14, 1024)]
    public void ShapingWorksWhereUniformQamFails(int bitsPerCell, int blocks, int blockBytes)
    {
        var uniform = new LayerFormat(bitsPerCell, blocks, blockBytes);
        double snrDb = uniform.RequiredSnrDb(Count) - 0.6;
        Assert.InRange(CountLosses(uniform, Count, snrDb, 5), 2 * blocks, 5 * blocks);
        Assert.InRange(CountLosses(LayerFormat.Holding(uniform.Bytes, Count), Count, snrDb, 5), 0, 1);
    }

    [Theory]
    [InlineData(7)]
    [InlineData(20)]
    public void AShapedLayerFailsOnAnotherSeedNoiseOrSilence(double snrDb)
    {
        LayerFormat format = LayerFormat.Largest(snrDb, Count);
        byte[] bytes = new byte[format.Bytes];
        ulong all = (1UL << format.Blocks) - 1;
        _codec.Encode(format, 0, bytes, _cells);
        Assert.Equal(all, _codec.Decode(format, 1, _cells, Flat, bytes).FailedBlocks);
        _cells.Clear();
        Assert.Equal(all, _codec.Decode(format, 0, _cells, Flat, bytes).FailedBlocks);
        AddNoise(_cells, 0);
        Assert.Equal(all, _codec.Decode(format, 0, _cells, Flat, bytes).FailedBlocks);
    }

    [Fact]
    public void NeitherAnotherSeedNorSilenceVerifies()
    {
        var format = new LayerFormat(4, 5, 700);
        byte[] zeros = new byte[format.Bytes];
        _codec.Encode(format, 0, zeros, _cells);
        Assert.Equal(0UL, _codec.Decode(format, 0, _cells, Flat, zeros).FailedBlocks);
        Assert.Equal(31UL, _codec.Decode(format, 1, _cells, Flat, zeros).FailedBlocks);
        Assert.Equal(31UL, _codec.Decode(format, 0, _cells, new float[200], zeros).FailedBlocks);
        _cells.Clear();
        Assert.Equal(31UL, _codec.Decode(format, 0, _cells, Flat, zeros).FailedBlocks);
    }

    [Theory]
    [InlineData(1e-20f)]
    [InlineData(1e20f)]
    public void WeighsColumnsWhateverTheirScale(float scale)
    {
        // Half the columns are 8 dB better than the rest, and two are drowned. Equal weights would lose every block.
        LayerFormat format = new(6, 7, 960);
        float[] snr = [.. Enumerable.Range(0, 200).Select(column => column < 2 ? 0.01f : column % 2 == 0 ? 8 : 50)];
        byte[] sent = Words.RandomBytes(format.Bytes, _random), received = new byte[format.Bytes];
        _codec.Encode(format, 3, sent, _cells);
        for (int i = 0; i < Count; i++)
        {
            _cells[i] += new Complex32(Noise[2 * i], Noise[(2 * i) + 1]) * (1 / MathF.Sqrt(snr[i % 200]));
        }

        Assert.NotEqual(0UL, _codec.Decode(format, 3, _cells, Flat, received).FailedBlocks);
        float[] scaledSnr = Array.ConvertAll(snr, value => value * scale);
        Assert.Equal(0UL, _codec.Decode(format, 3, _cells, scaledSnr, received).FailedBlocks);
        Assert.Equal(sent, received);
    }

    [Fact]
    public void DamageCostsOnlyItsOwnBlock()
    {
        var format = new LayerFormat(8, 12, 1000);
        byte[] sent = Words.RandomBytes(format.Bytes, _random), received = new byte[format.Bytes];
        _codec.Encode(format, 3, sent, _cells);
        _cells.Slice(2 * 1300, 1300).Re.Fill(float.NaN);
        _cells[5] = new(float.NaN, float.NegativeInfinity);
        _cells[9000] = new(1e30f, -1e4f);
        float[] snr = [float.NaN, -1, .. Flat[2..]];
        Assert.Equal(1UL << 2, _codec.Decode(format, 3, _cells, snr, received).FailedBlocks);
        Assert.Equal(sent[..2000], received[..2000]);
        Assert.Equal(sent[3000..], received[3000..]);
    }

    [Fact]
    public void ParallelDecodingGivesTheSameResultAsFormatsChange()
    {
        var parallel = new LayerCodec(Count, parallel: true);
        for (uint seed = 0; seed < 36; seed++)
        {
            LayerFormat format = LayerFormat.Largest(seed, Count);
            byte[] expected = Words.RandomBytes(format.Bytes, _random), actual = new byte[format.Bytes];
            _codec.Encode(format, seed, expected, _cells);
            AddNoise(_cells, seed - 0.15);
            Assert.Equal(
                _codec.Decode(format, seed, _cells, Flat, expected),
                parallel.Decode(format, seed, _cells, Flat, actual));
            Assert.Equal(expected, actual);
        }
    }

    [Fact]
    public void AllocatesNothingOnceWarm()
    {
        var parallel = new LayerCodec(Count, parallel: true);
        byte[] bytes = new byte[Count * 12 / 8];
        long Allocated()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            for (int snrDb = -10; snrDb < 36; snrDb += 5)
            {
                LayerFormat format = LayerFormat.Largest(snrDb, Count);
                parallel.Encode(format, 1, bytes, _cells);
                parallel.Decode(format, 1, _cells, Flat, bytes);
            }

            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Allocated();
        Assert.Equal(0, Allocated());
    }

    [Fact]
    public void AnyFormatIsRefusedOrCrossesACleanChannel()
    {
        byte[] sent = Words.RandomBytes(Count * 12 / 8, _random), received = new byte[sent.Length];
        int crossed = 0;
        for (int trial = 0; trial < 1200; trial++)
        {
            var format = new LayerFormat(
                _random.Next(-1, 15),
                _random.Next(-1, 66),
                _random.Next(-1, trial % 2 == 0 ? 100 : 1100),
                trial % 3 == 0 ? 0 : _random.Next(-1, 9));
            if (!format.Fits(Count))
            {
                Assert.Throws<ArgumentException>(() => _codec.Decode(format, 1, _cells, Flat, received));
                continue;
            }

            _codec.Encode(format, 1, sent, _cells);
            LayerOutcome outcome = _codec.Decode(format, 1, _cells, Flat, received);
            if (double.IsFinite(format.RequiredSnrDb(Count)))
            {
                bool sameBytes = sent.AsSpan().StartsWith(received.AsSpan(0, format.Bytes));
                Assert.True(outcome.FailedBlocks == 0 && sameBytes, format.ToString());
                crossed++;
            }
        }

        Assert.InRange(crossed, 50, 1200);
    }

    private int CountLosses(LayerFormat format, int count, double snrDb, int frames)
    {
        var sized = new LayerCodec(count, parallel: false);
        var layer = new Cells(count);
        byte[] sent = Words.RandomBytes(format.Bytes, _random), received = new byte[format.Bytes];
        int lost = 0;
        for (uint seed = 0; seed < frames; seed++)
        {
            sized.Encode(format, seed, sent, layer);
            AddNoise(layer, snrDb);
            ulong failed = sized.Decode(format, seed, layer, Flat, received).FailedBlocks;
            Assert.True(failed != 0 || sent.AsSpan().SequenceEqual(received));
            lost += BitOperations.PopCount(failed);
        }

        return lost;
    }

    private void AddNoise(Cells layer, double snrDb)
    {
        float deviation = (float)Math.Pow(10, -snrDb / 20);
        int start = _random.Next(Noise.Length - (2 * layer.Length));
        TensorPrimitives.MultiplyAdd(Noise.AsSpan(start, layer.Length), deviation, layer.Re, layer.Re);
        TensorPrimitives.MultiplyAdd(Noise.AsSpan(start + layer.Length, layer.Length), deviation, layer.Im, layer.Im);
    }
}
