using Radio.Dsp;

namespace Radio.Link.Schemes;

/// <summary>Cells at one step, such as "received", "upper layer removed" or "own signal removed".</summary>
internal sealed record Constellation(string Step, Complex32[] Points);
