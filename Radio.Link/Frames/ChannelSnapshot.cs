using Radio.Dsp;

namespace Radio.Link.Frames;

/// <summary>One link's estimate on subcarriers -104..-1 and 1..104.</summary>
/// <param name="Link">"h1" to "h6".</param>
/// <param name="Response">Scaled so that its squared magnitude is the subcarrier's SNR at full power.</param>
internal sealed record ChannelSnapshot(string Link, Complex32[] Response);
