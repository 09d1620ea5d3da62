using System.Collections.Concurrent;
using Radio.Dsp;

namespace Radio.Loopback.Streams;

/// <summary>
/// What a station has written and its transmitter has not yet sent, by the station's own sample count.
/// </summary>
internal sealed class TransmitQueue(int capacity, Action wakeMedium, Action afterAwaitedWrite) : SampleQueue(capacity)
{
    private readonly ConcurrentQueue<long> _burstStarts = new();
    private long _written;
    private long _taken;
    private long _lateSamples;
    private long _lateBursts;
    private bool _runningLate;
    private bool _mediumWaits;

    /// <summary>The end of what the station has written.</summary>
    public long Written => Volatile.Read(ref _written);

    /// <summary>The next sample to be sent. It passes <see cref="Written"/> when the station is late.</summary>
    public long Taken => Volatile.Read(ref _taken);

    /// <summary>Samples that were written after their time, and so never sent.</summary>
    public long LateSamples => Volatile.Read(ref _lateSamples);

    /// <summary>How many unbroken stretches the late samples make.</summary>
    public long LateBursts => Volatile.Read(ref _lateBursts);

    /// <summary>Whether the station has written up to a sample. If not, its next write wakes the medium.</summary>
    public bool HasWritten(long end)
    {
        if (Written >= end)
        {
            return true;
        }

        lock (Gate)
        {
            _mediumWaits = _written < end;
            return !_mediumWaits;
        }
    }

    public void Write(ReadOnlySpan<Complex32> samples, long firstSample, CancellationToken cancellation)
    {
        bool wasAwaited;
        lock (Gate)
        {
            ThrowIfStopped(cancellation);
            ArgumentOutOfRangeException.ThrowIfLessThan(firstSample, _written);
            long end = firstSample + samples.Length;
            while (_written < end)
            {
                long room = Math.Min(end, _taken + Capacity) - _written;
                if (room == 0)
                {
                    wakeMedium();
                    Wait(cancellation);
                }
                else
                {
                    long count = _written < firstSample
                        ? AddSilence(Math.Min(room, firstSample - _written))
                        : Add(samples.Slice((int)(_written - firstSample), (int)Math.Min(room, end - _written)));
                    Volatile.Write(ref _written, _written + count);
                }
            }

            wasAwaited = _mediumWaits;
            _mediumWaits = false;
        }

        if (wasAwaited)
        {
            afterAwaitedWrite();
        }
    }

    /// <summary>Makes the next sample to be written the first of a new burst.</summary>
    public void StartBurst() => _burstStarts.Enqueue(Written);

    /// <summary>
    /// The start of the first new burst among the samples taken since the last call, if there is one.
    /// </summary>
    public long? TakeBurstStart()
    {
        long? first = null;
        while (_burstStarts.TryPeek(out long start) && start < _taken)
        {
            _burstStarts.TryDequeue(out _);
            first ??= start;
        }

        return first;
    }

    /// <summary>Takes the next samples. Those not yet written are silence.</summary>
    public void Take(Span<Complex32> destination)
    {
        lock (Gate)
        {
            int ready = (int)Math.Clamp(_written - _taken, 0, destination.Length);
            CopyOut(_taken, destination[..ready]);
            destination[ready..].Clear();
            Volatile.Write(ref _taken, _taken + destination.Length);
        }
    }

    private long AddSilence(long count)
    {
        if (_written < _taken)
        {
            return Math.Min(count, _taken - _written);
        }

        Span<Complex32> stretch = Stretch(_written, count);
        stretch.Clear();
        return stretch.Length;
    }

    private long Add(ReadOnlySpan<Complex32> samples)
    {
        int late = (int)Math.Clamp(_taken - _written, 0, samples.Length);
        _lateSamples += late;
        _lateBursts += late > 0 && !_runningLate ? 1 : 0;
        _runningLate = late == samples.Length;
        CopyIn(_written + late, samples[late..]);
        return samples.Length;
    }
}
