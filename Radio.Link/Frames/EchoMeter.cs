using Radio.Devices;
using Radio.Dsp;
using Radio.Dsp.Cancellation;
using Radio.Dsp.Estimation;

namespace Radio.Link.Frames;

/// <summary>
/// Measures what the self-interference canceller leaves. While a station sends its header, at full power,
/// the others are silent, so all that it receives in those symbols is that residue and the noise.
/// </summary>
internal sealed class EchoMeter(FrameLayout layout, Station own)
{
    private readonly RunningLevel _floor = new(relativeDeviation: 0.05);
    private double _echoPower;

    /// <summary>Residue plus noise per cell; 0 where there is no echo.</summary>
    public double Floor => _echoPower > 0 ? _floor.Value : 0;

    /// <summary>Echo plus noise before cancellation, over residue plus noise after it.</summary>
    public double? CancellationDb { get; private set; }

    /// <summary>Residue plus noise, over the noise alone.</summary>
    public double? ResidualDb { get; private set; }

    public void Measure(Cells grid, CancellerStatus canceller, double quietNoise)
    {
        _echoPower = canceller.DelaySamples is null ? 0 : canceller.EchoPower;
        if (_echoPower > 0 && quietNoise > 0)
        {
            _floor.Add(CellMath.MeanPower(layout.HeaderRows(grid, own)));
            CancellationDb = Decibels.FromPower((_echoPower + quietNoise) / _floor.Value);
            ResidualDb = Decibels.FromPower(_floor.Value / quietNoise);
        }
    }
}
