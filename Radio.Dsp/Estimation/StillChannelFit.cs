namespace Radio.Dsp.Estimation;

/// <summary>
/// The trained channel with a phase for each symbol, in white noise. The pilots keep to their subcarriers.
/// </summary>
/// <param name="tracker">The training's estimate.</param>
/// <param name="symbols">The data symbols.</param>
/// <param name="columns">The columns of one symbol's pilots.</param>
internal sealed class StillChannelFit(ChannelTracker tracker, int symbols, int[] columns) : IPilotFit
{
    private readonly PhaseTracker _phases = new(symbols);
    private readonly Complex32[] _pilotChannel = new Complex32[columns.Length];

    public double MiddleRadians => _phases.MiddleRadians;

    public double RadiansPerSymbol => _phases.RadiansPerSymbol;

    public ReadOnlySpan<float> WanderRadians => _phases.WanderRadians;

    public double UntrackedVariance => _phases.UntrackedVariance;

    public float Noise => _phases.Noise;

    public float Power => tracker.Power;

    public ReadOnlySpan<float> Residuals => [];

    public ReadOnlySpan<Complex32> Coefficients(int term) => tracker.Coefficients;

    public void Forget() => _phases.Forget();

    public void Fit(ReadOnlySpan<Complex32> pilots, ReadOnlySpan<float> columnNoise, CellChannel channel)
    {
        for (int pilot = 0; pilot < columns.Length; pilot++)
        {
            _pilotChannel[pilot] = tracker.Response[columns[pilot]];
        }

        _phases.Follow(pilots, _pilotChannel);
        tracker.Response.CopyTo(channel.Response);
        channel.SetPhases(MiddleRadians, RadiansPerSymbol, WanderRadians);
    }
}
