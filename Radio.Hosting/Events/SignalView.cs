using System.Runtime.InteropServices;
using Radio.Dsp;
using Radio.Hosting.Reporting;

namespace Radio.Hosting.Events;

/// <summary>A <see cref="SignalSnapshot"/> cut down to what a screen can show.</summary>
internal sealed record SignalView(float[] SpectrumDb, ConstellationView[] Constellations, ChannelView[] Channels)
{
    private const int MaximumPoints = 2000;
    private const float FloorDb = -200;

    /// <summary>Each used subcarrier's noise above the floor.</summary>
    public float[] NoiseDb { get; init; } = [];

    public static SignalView Of(SignalSnapshot signals) => new(
        Array.ConvertAll(signals.SpectrumDb, RoundDb),
        [.. signals.Constellations.Select(cloud => new ConstellationView(cloud.Step, Normalise(cloud.Points)))],
        [.. signals.Channels.Select(channel => new ChannelView(
            channel.Link, Array.ConvertAll(channel.Response, h => RoundDb(10 * MathF.Log10(h.Power)))))])
    {
        NoiseDb = Array.ConvertAll(signals.NoiseDb, RoundDb),
    };

    private static float RoundDb(float db) => float.IsFinite(db) ? MathF.Round(Math.Max(db, FloorDb), 1) : FloorDb;

    private static int[] Normalise(Complex32[] points)
    {
        Span<Complex32> shown = points.AsSpan(0, Math.Min(points.Length, MaximumPoints));
        float[] parts = MemoryMarshal.Cast<Complex32, float>(shown).ToArray();
        float peak = 0;
        foreach (float part in parts)
        {
            peak = MathF.Max(peak, MathF.Abs(part));
        }

        bool scalable = peak > 0 && float.IsFinite(peak);
        return scalable ? Array.ConvertAll(parts, part => (int)MathF.Round(999 * part / peak)) : [];
    }
}

/// <param name="Step">The step of cancellation.</param>
/// <param name="Iq">Real and imaginary parts in turn, scaled so that the largest is 999.</param>
internal sealed record ConstellationView(string Step, int[] Iq);

internal sealed record ChannelView(string Link, float[] SnrDb);
