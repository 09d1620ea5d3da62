using Radio.Devices;
using Radio.Dsp;
using Radio.Loopback.Streams;

namespace Radio.Loopback.Transport;

/// <summary>
/// Moves received samples from a port's queue to its connection. The medium's thread does so itself while that needs no
/// waiting, which saves a wake-up. The connection's thread takes over when a station is slow to read.
/// </summary>
internal sealed class SampleForwarder(ReceiveQueue queue, SampleChannel channel)
{
    private const int HeartbeatMilliseconds = 200;

    private readonly Lock _sending = new();
    private bool _ended;

    /// <inheritdoc cref="IPortTransport.TryForward"/>
    public bool TryForward()
    {
        if (!_sending.TryEnter())
        {
            return false;
        }

        try
        {
            while (!_ended && channel.CanPost(Protocol.MostSamples))
            {
                if (queue.Count == 0)
                {
                    return true;
                }

                RadioRead read = queue.Read(channel.Reserve(Protocol.MostSamples), CancellationToken.None);
                channel.Post(read, queue.Counters);
            }

            return false;
        }
        catch (RunFailedException)
        {
            // The queue has been closed. The connection's thread finds that too, and tells the station why.
            return false;
        }
        finally
        {
            _sending.Exit();
        }
    }

    /// <summary>The work of the connection's thread. Returns the reason why the stream ended.</summary>
    public string Run(CancellationToken abort)
    {
        try
        {
            while (true)
            {
                queue.WaitUntilReadable(HeartbeatMilliseconds);
                SendNext(abort);
            }
        }
        catch (RunFailedException stop)
        {
            return stop.Message;
        }
        finally
        {
            using Lock.Scope scope = _sending.EnterScope();
            _ended = true;
        }
    }

    // An empty message now and then finds out a station that has died while the air stands still.
    private void SendNext(CancellationToken abort)
    {
        using Lock.Scope scope = _sending.EnterScope();
        Span<Complex32> room = channel.Reserve(Protocol.MostSamples);
        RadioRead read = queue.IsReadable ? queue.Read(room, abort) : default;
        channel.Send(read, queue.Counters, abort);
    }
}
