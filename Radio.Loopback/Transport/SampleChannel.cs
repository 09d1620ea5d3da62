using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Radio.Devices;
using Radio.Dsp;

namespace Radio.Loopback.Transport;

/// <summary>
/// Samples over a connection. They go through shared memory where there is some and it has room, and otherwise
/// through the socket, which also makes a sender wait for a slow receiver.
/// </summary>
internal sealed class SampleChannel(Wire wire, SharedRings? shared)
{
    private static readonly int SampleBytes = Unsafe.SizeOf<Complex32>();

    private long? _reservedAt;
    private long _sentEnd;
    private long? _unreadAt;
    private Complex32[]? _scratch;

    /// <summary>
    /// Room for the samples of the next message. Fill some or all of it, then call <see cref="Send"/>.
    /// </summary>
    public Span<Complex32> Reserve(int count)
    {
        _reservedAt = shared?.FindRoom(_sentEnd, count * SampleBytes);
        Span<byte> room = _reservedAt is { } position ? shared!.Outgoing(position, count * SampleBytes) : wire.Body;
        return MemoryMarshal.Cast<byte, Complex32>(room)[..count];
    }

    /// <summary>Whether a message of this many samples may go by <see cref="Post"/>.</summary>
    public bool CanPost(int count) => wire.IsClear && shared?.FindRoom(_sentEnd, count * SampleBytes) is not null;

    public void Send(RadioRead samples, RadioCounters counters, CancellationToken cancellation) =>
        wire.Send(Commit(samples, counters), cancellation);

    /// <summary>Like <see cref="Send"/>, but never waits.</summary>
    public void Post(RadioRead samples, RadioCounters counters) => wire.Post(Commit(samples, counters));

    /// <summary>The next header. The samples of the last one must have been taken, and are now given back.</summary>
    public Header ReceiveHeader(CancellationToken cancellation)
    {
        if (_unreadAt is { } end)
        {
            shared!.Release(end);
        }

        _unreadAt = null;
        return wire.Receive<Header>(cancellation);
    }

    /// <summary>Begins on the samples that a header announces.</summary>
    /// <exception cref="InvalidDataException">It announces anything else.</exception>
    public RadioRead Open(Header header)
    {
        bool inMemory = shared is not null && header is { BodyBytes: 0, SharedBytes: > 0 };
        (int count, int oddBytes) = Math.DivRem(inMemory ? header.SharedBytes : header.BodyBytes, SampleBytes);
        bool isSamples = header.Kind is MessageKind.Samples or MessageKind.SamplesAfterUnknownGap;
        bool hasPlace = header.FirstSample is >= 0 and < long.MaxValue / 2;
        if (!isSamples || !hasPlace || oddBytes != 0 || count is < 0 or > Protocol.MostSamples)
        {
            throw new InvalidDataException();
        }

        _unreadAt = inMemory ? header.SharedPosition : null;
        return new RadioRead(count, header.FirstSample, header.Kind == MessageKind.SamplesAfterUnknownGap);
    }

    /// <summary>Takes the next of the open message's samples.</summary>
    public void Take(Span<Complex32> destination, CancellationToken cancellation)
    {
        if (_unreadAt is null)
        {
            wire.Receive(MemoryMarshal.AsBytes(destination), cancellation);
        }
        else
        {
            TakeShared(destination.Length).CopyTo(destination);
        }
    }

    /// <summary>Takes them without a copy where it can. They stay valid until the next header.</summary>
    public ReadOnlySpan<Complex32> Borrow(int count, CancellationToken cancellation)
    {
        if (_unreadAt is not null)
        {
            return TakeShared(count);
        }

        Span<Complex32> samples = (_scratch ??= new Complex32[Protocol.MostSamples]).AsSpan(0, count);
        Take(samples, cancellation);
        return samples;
    }

    private Header Commit(RadioRead samples, RadioCounters counters)
    {
        MessageKind kind = samples.AfterUnknownGap ? MessageKind.SamplesAfterUnknownGap : MessageKind.Samples;
        int bytes = samples.Count * SampleBytes;
        _sentEnd = (_reservedAt + bytes) ?? _sentEnd;
        return _reservedAt is { } position
            ? new(kind, BodyBytes: 0, samples.FirstSample, position, SharedBytes: bytes, counters)
            : new(kind, BodyBytes: bytes, samples.FirstSample, Counters: counters);
    }

    private ReadOnlySpan<Complex32> TakeShared(int count)
    {
        ReadOnlySpan<byte> bytes = shared!.Incoming(_unreadAt!.Value, count * SampleBytes);
        _unreadAt += bytes.Length;
        return MemoryMarshal.Cast<byte, Complex32>(bytes);
    }
}
