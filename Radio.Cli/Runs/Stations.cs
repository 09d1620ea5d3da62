using Radio.Theory;

namespace Radio.Cli.Runs;

/// <summary>The three processes of a run. When one fails all are stopped, and none outlives this object.</summary>
internal sealed class Stations : IDisposable
{
    private readonly List<StationProcess> _all = [];

    public Stations(Func<Station, StationProcess> start)
    {
        try
        {
            // One at a time, so that no child inherits another's lifeline.
            Array.ForEach(Enum.GetValues<Station>(), station => _all.Add(start(station)));
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public StationProcess A => _all[(int)Station.A];

    public StationProcess B => _all[(int)Station.B];

    public StationProcess Relay => _all[(int)Station.Relay];

    /// <summary>Returns once both nodes have finished, and throws the reason if anything else happens first.</summary>
    public void WaitForNodes(CancellationToken cancellation)
    {
        List<StationProcess> running = [.. _all];
        while (running.Count > 1)
        {
            StationProcess ended = running[Task.WaitAny([.. running.Select(process => process.Ended)], cancellation)];
            running.Remove(ended);
            if (ended == Relay || ended.Outcome is null)
            {
                // A signal to the whole process group may reach a child a moment before it reaches this process.
                cancellation.WaitHandle.WaitOne(millisecondsTimeout: 50);
                cancellation.ThrowIfCancellationRequested();
                throw (ended.Failure ?? ended.Disappearance).ToException();
            }
        }
    }

    public void Dispose()
    {
        _all.ForEach(process => process.AskToStop());
        _all.ForEach(process => process.Dispose());
    }
}
