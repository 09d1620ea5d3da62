using System.Diagnostics;
using Radio.Devices;
using Radio.Dsp;
using Radio.Link.Control;

namespace Radio.Lab.Speed;

/// <summary>Keeps what a station receives, to play it again as fast as the station can take it.</summary>
internal sealed class MemoryRadio(IRadio source) : IRadio
{
    private readonly List<Complex32[]> _reads = [];

    public RadioInfo Info => source.Info;

    public RadioCounters Counters => source.Counters;

    public RadioRead Read(Span<Complex32> destination, CancellationToken cancellation)
    {
        RadioRead read = source.Read(destination, cancellation);
        _reads.Add(destination[..read.Count].ToArray());
        return read;
    }

    public void Write(ReadOnlySpan<Complex32> samples, long firstSample, CancellationToken cancellation) =>
        source.Write(samples, firstSample, cancellation);

    public void Dispose() => source.Dispose();

    /// <summary>Runs a station on the kept samples, and times it over one stretch of them.</summary>
    /// <returns>Samples per second.</returns>
    public double Time(Action<IRadio> station, long firstSample, long lastSample)
    {
        using Player player = new(this, firstSample, lastSample);
        station(player);
        TimeSpan taken = Stopwatch.GetElapsedTime(player.ReachedFirst, player.ReachedLast);
        return (lastSample - firstSample) / taken.TotalSeconds;
    }

    /// <summary>
    /// Reads come in the sizes first asked for, since a station asks the same again. Writes go nowhere.
    /// </summary>
    private sealed class Player(MemoryRadio kept, long firstSample, long lastSample) : IRadio
    {
        private int _next;
        private long _position;

        public long ReachedFirst { get; private set; }

        public long ReachedLast { get; private set; }

        public RadioInfo Info => kept.Info;

        public RadioCounters Counters => default;

        public RadioRead Read(Span<Complex32> destination, CancellationToken cancellation)
        {
            ReachedFirst = _position <= firstSample ? Stopwatch.GetTimestamp() : ReachedFirst;
            ReachedLast = _position <= lastSample ? Stopwatch.GetTimestamp() : ReachedLast;
            Complex32[] samples = _next < kept._reads.Count ? kept._reads[_next++] : [];
            samples.CopyTo(destination);
            _position += samples.Length;
            return new RadioRead(samples.Length, _position - samples.Length);
        }

        public void Write(ReadOnlySpan<Complex32> samples, long firstSample, CancellationToken cancellation)
        {
        }

        public void Dispose()
        {
        }
    }
}
