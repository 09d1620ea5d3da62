using System.Collections.Immutable;

namespace Radio.Hosting.Reporting;

/// <summary>A station's troubles. Each kind is said once, and its newest wording is kept for the result.</summary>
internal sealed class TroubleLog(IStationObserver? observer)
{
    private readonly Lock _lock = new();
    private ImmutableArray<Trouble> _troubles = [];

    public IReadOnlyList<Trouble> All
    {
        get
        {
            lock (_lock)
            {
                return _troubles;
            }
        }
    }

    public bool Has(string kind) => All.Any(trouble => trouble.Kind == kind);

    /// <summary>May be called from any of the station's threads.</summary>
    public void Note(string kind, string message)
    {
        Trouble noted = new(kind, message);
        Trouble? known;
        lock (_lock)
        {
            known = _troubles.FirstOrDefault(trouble => trouble.Kind == kind);
            _troubles = known is null ? _troubles.Add(noted) : _troubles.Replace(known, noted);
        }

        if (known is null)
        {
            observer?.OnMessage(message);
        }
    }

    /// <summary>Takes back a suspicion that has proved wrong.</summary>
    public void Withdraw(string kind)
    {
        lock (_lock)
        {
            _troubles = _troubles.RemoveAll(trouble => trouble.Kind == kind);
        }
    }
}
