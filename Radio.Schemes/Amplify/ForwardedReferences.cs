using Radio.Dsp;
using Radio.Dsp.Estimation;
using Radio.Dsp.Ofdm;
using Radio.Link.Frames;
using Radio.Link.Schemes;
using Radio.Theory;

namespace Radio.Schemes.Amplify;

/// <summary>
/// An amplifying relay sends each node's training and pilots on as its estimate of them: free of uplink noise, and at
/// full power however weak that uplink is.
/// </summary>
internal static class ForwardedReferences
{
    /// <returns>The amplitude by which they were divided.</returns>
    public static float Write(FrameLayout layout, Station node, LinkEstimator uplink, DownlinkFrame frame)
    {
        float amplitude = MathF.Sqrt(uplink.Tracker.Power + 1e-30f);
        CellChannel channel = uplink.Channel;
        Cells training = frame.Grid.Row(layout.ForwardedTrainingRow);
        CellMath.AddProduct(References.ForwardedTraining(node), channel.Response, new(1 / amplitude, 0), training);

        Pilots pilots = layout.ForwardedPilots(node);
        Cells data = frame.Data;
        for (int pilot = 0; pilot < pilots.Count; pilot++)
        {
            Complex32 estimate = channel.Response[pilots.Columns[pilot]] * channel.SymbolPhasors[pilot / pilots.PerSymbol];
            data[pilots.Places[pilot]] = estimate * (pilots.Signs[pilot] / amplitude);
        }

        return amplitude;
    }
}
