using Radio.Devices;
using Radio.Dsp;
using Radio.Hosting.Streaming;

namespace Radio.Tests.Hosting;

public class BlockReaderTests
{
    private const int Length = ReceivedBlock.Length;

    [Fact]
    public void SamplesKeepTheirPlacesAcrossGapsAndWholeLostBlocksAreSkipped()
    {
        // A gap inside a block, one that pushes a read over a block's end, and one that spans a whole block.
        (int From, int Until)[] runs =
            [(0, 100), (300, 1000), (Length - 50, Length + 900), ((3 * Length) + 7, 4 * Length)];
        BlockReader reader = new(new GappedRadio(runs));
        ReceivedBlock block = new();
        List<long> starts = [];
        while (reader.Read(block, CancellationToken.None))
        {
            starts.Add(block.FirstSample);
            IEnumerable<float> expected = Enumerable.Range((int)block.FirstSample, Length)
                .Select(n => runs.Any(run => n >= run.From && n < run.Until) ? n + 1f : 0);
            Assert.Equal(expected, block.Samples.Select(sample => sample.Re));
        }

        Assert.Equal([0, Length, 3 * Length], starts);
    }

    /// <summary>Sample n is n + 1.</summary>
    private sealed class GappedRadio((int From, int Until)[] runs) : IRadio
    {
        private int _position;

        public RadioInfo Info { get; } = new(1e6, InBand: false, SharedClock: true, Paced: false, LeadSamples: Length);

        public RadioCounters Counters => default;

        public RadioRead Read(Span<Complex32> destination, CancellationToken cancellation)
        {
            (int from, int until) = runs.FirstOrDefault(run => run.Until > _position);
            int first = Math.Max(from, _position);
            int count = Math.Clamp(until - first, 0, destination.Length);
            for (int i = 0; i < count; i++)
            {
                destination[i] = new(first + i + 1, 0);
            }

            _position = first + count;
            return new RadioRead(count, first);
        }

        public void Write(ReadOnlySpan<Complex32> samples, long firstSample, CancellationToken cancellation) =>
            throw new NotSupportedException();

        public void Dispose()
        {
        }
    }
}
