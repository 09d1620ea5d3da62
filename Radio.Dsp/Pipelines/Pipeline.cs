using System.Runtime.ExceptionServices;

namespace Radio.Dsp.Pipelines;

/// <summary>Runs stages on threads of their own. When the main stage ends, or any stage fails, all stop.</summary>
internal sealed class Pipeline(CancellationToken cancellation) : IDisposable
{
    private readonly CancellationTokenSource _stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
    private readonly List<Thread> _threads = [];
    private ExceptionDispatchInfo? _failure;

    public CancellationToken Stopping => _stop.Token;

    public Pipe<T> Pipe<T>(int capacity, Func<T> create, int refill = 1)
        where T : class => new(capacity, create, refill, Stopping);

    public void Add(string name, Action stage) =>
        _threads.Add(new Thread(() => Guard(stage)) { Name = name, IsBackground = true });

    /// <summary>Runs the main stage on this thread, waits for the others, and throws the first failure.</summary>
    public void Run(Action mainStage)
    {
        _threads.ForEach(thread => thread.Start());
        bool finished = Guard(mainStage);
        _stop.Cancel();
        _threads.ForEach(thread => thread.Join());
        if (!finished)
        {
            _failure?.Throw();
            cancellation.ThrowIfCancellationRequested();
        }
    }

    public void Dispose() => _stop.Dispose();

    private bool Guard(Action stage)
    {
        try
        {
            stage();
            return true;
        }
        catch (Exception error)
        {
            // Whatever a stage throws once the pipeline is stopping is a consequence, not the cause.
            if (!Stopping.IsCancellationRequested)
            {
                Interlocked.CompareExchange(ref _failure, ExceptionDispatchInfo.Capture(error), null);
                _stop.Cancel();
            }

            return false;
        }
    }
}
