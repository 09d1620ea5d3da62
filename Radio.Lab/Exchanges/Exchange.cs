using System.Runtime.ExceptionServices;
using Radio.Devices;
using Radio.Lab.Results;
using Radio.Link.Delivery;
using Radio.Link.Reporting;
using Radio.Loopback;
using Radio.Node;
using Radio.Relay;

namespace Radio.Lab.Exchanges;

/// <summary>Runs the three stations on threads of this process, over the loopback medium.</summary>
internal sealed class Exchange : IDisposable
{
    private const int WatchMilliseconds = 100;

    private readonly ExchangeSettings settings;
    private readonly Medium medium;
    private readonly CancellationTokenSource stop;
    private volatile bool anythingArrived;
    private Exception? firstFailure;

    private Exchange(ExchangeSettings settings, CancellationToken cancellation)
    {
        this.settings = settings;
        medium = new Medium(settings.Medium);
        stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
    }

    /// <summary>No link is a result that says so. Any other failure stops all three stations and is thrown.</summary>
    public static RunResult Run(ExchangeSettings settings, CancellationToken cancellation = default)
    {
        using Exchange exchange = new(settings, cancellation);
        return exchange.RunStations(cancellation);
    }

    public void Dispose()
    {
        medium.Dispose();
        stop.Dispose();
    }

    private RunResult RunStations(CancellationToken cancellation)
    {
        IRadio[] radios = [.. Enum.GetValues<Station>().Select(Attach)];
        Task<Outcome> relay = Start(radios[(int)Station.Relay], RunRelay);
        Task<Outcome> a = Start(radios[(int)Station.A], radio => RunNode(Station.A, settings.A, settings.B, radio));
        Task<Outcome> b = Start(radios[(int)Station.B], radio => RunNode(Station.B, settings.B, settings.A, radio));
        while (!Task.WaitAll([a, b], WatchMilliseconds, CancellationToken.None))
        {
            if (medium.AirSeconds > settings.LimitSeconds)
            {
                Fail(new RunFailedException($"The exchange had not ended after {settings.LimitSeconds} s of air time. Try stronger gains or another scheme."));
            }
        }

        stop.Cancel();
        relay.Wait(CancellationToken.None);
        cancellation.ThrowIfCancellationRequested();
        if ((medium.Failure ?? firstFailure) is Exception failure)
        {
            ExceptionDispatchInfo.Throw(failure);
        }

        // A node that knows the weak link gives up sooner than one that only misses its peer.
        Outcome[] gaveUp = [.. new[] { a.Result, b.Result }.Where(outcome => outcome.NoLink is not null)];
        string?[] reasons = [.. gaveUp.Where(outcome => outcome.Waits == gaveUp.Min(other => other.Waits)).Select(outcome => outcome.NoLink).Distinct()];
        return reasons.Length > 0
            ? ResultBuilder.NoLink(settings.ToRunSettings(), settings.Medium.Seed, settings.Medium.Gains, string.Join(' ', reasons))
            : ResultBuilder.Build(
                settings.ToRunSettings(), settings.Medium.Seed, a.Result.Report, b.Result.Report, relay.Result.Report, settings.Medium.Gains, medium.DroppedSamples);
    }

    private IRadio Attach(Station station)
    {
        IRadio radio = medium.Attach(station);
        return settings.WrapRadio?.Invoke(station, radio) ?? radio;
    }

    private Outcome RunRelay(IRadio radio)
    {
        RelayOptions options = new(settings.Scheme) { Weight = settings.Weight, ParallelDecoding = settings.ParallelDecoding, Observer = settings.RelayObserver };
        return new Outcome(RelayStation.Run(options, radio, stop.Token));
    }

    private Outcome RunNode(Station role, NodeHooks own, NodeHooks far, IRadio radio)
    {
        NodeOptions options = new(role)
        {
            SendSeconds = own.Source is null ? settings.Seconds : null,
            GiveUpSeconds = settings.GiveUpSeconds,
            ParallelDecoding = settings.ParallelDecoding,
            Observer = own.Observer,
        };
        IPayloadSource source = own.Source ?? new TestTrafficSource(settings.Medium.Seed, role);
        IPayloadSink? sink = own.Sink ?? (far.Source is null ? new TestTrafficSink(settings.Medium.Seed, role) : null);
        try
        {
            return new Outcome(NodeStation.Run(options, radio, source, new WatchedSink(this, sink), stop.Token));
        }
        catch (RunFailedException gaveUp) when (!anythingArrived)
        {
            // The other node is left to give up by itself, so that the reasons do not depend on which thread was first.
            return new Outcome(null, gaveUp.Message, (int)Math.Round(medium.AirSeconds / settings.GiveUpSeconds));
        }
    }

    // A radio is disposed of as soon as its station ends, since the medium would otherwise wait for its samples.
    private Task<Outcome> Start(IRadio radio, Func<IRadio, Outcome> run) => Task.Factory.StartNew(
        () =>
        {
            using (radio)
            {
                try
                {
                    return run(radio);
                }
                catch (Exception error)
                {
                    Fail(error);
                    return default;
                }
            }
        },
        CancellationToken.None,
        TaskCreationOptions.LongRunning,
        TaskScheduler.Default);

    private void Fail(Exception error)
    {
        if (error is not OperationCanceledException || !stop.IsCancellationRequested)
        {
            Interlocked.CompareExchange(ref firstFailure, error, null);
            stop.Cancel();
        }
    }

    // Waits counts whole spans of GiveUpSeconds, which is coarse enough not to depend on thread timing.
    private readonly record struct Outcome(StationReport? Report, string? NoLink = null, int Waits = 0);

    private sealed class WatchedSink(Exchange exchange, IPayloadSink? inner) : IPayloadSink
    {
        public int Write(ReadOnlySpan<byte> bytes)
        {
            exchange.anythingArrived = true;
            return inner is null ? bytes.Length : inner.Write(bytes);
        }

        public void Complete()
        {
            exchange.anythingArrived = true;
            inner?.Complete();
        }
    }
}
