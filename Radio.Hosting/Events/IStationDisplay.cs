using Radio.Theory;

namespace Radio.Hosting.Events;

/// <summary>
/// Somewhere to show what stations tell. Calls may come from several threads, none of them a radio's.
/// </summary>
internal interface IStationDisplay : IDisposable
{
    void Show(Station station, StationEvent told);
}
