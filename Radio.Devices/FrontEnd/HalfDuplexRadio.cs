using Radio.Dsp;
using Radio.Dsp.FrontEnd;
using Radio.Theory;

namespace Radio.Devices.FrontEnd;

/// <summary>Gives zeros for all that is received while the station's own transmitter is on.</summary>
internal sealed class HalfDuplexRadio : RadioWrapper
{
    /// <summary>
    /// A board sends later than its time stamps say, and its receiver takes time to recover. This allows three quarters
    /// of the frame's guard for both, in the modem's samples.
    /// </summary>
    private const int RecoverySamples = 192;

    private readonly OwnBursts _bursts;

    private HalfDuplexRadio(IRadio inner, OwnBursts bursts)
        : base(inner) => _bursts = bursts;

    /// <summary>
    /// Puts a radio behind its front end and, in half duplex, makes both look away from its own bursts.
    /// </summary>
    /// <param name="info">The radio's settings.</param>
    /// <param name="frontEnd">Gives the radio, with a front end that learns nothing during these bursts.</param>
    public static IRadio WhereNeeded(RadioInfo info, Func<OwnBursts?, IRadio> frontEnd)
    {
        if (info.Duplex == Duplex.Full)
        {
            return frontEnd(null);
        }

        OwnBursts bursts = new(RecoverySamples * info.Oversample);
        return new HalfDuplexRadio(frontEnd(bursts), bursts);
    }

    public override RadioRead Read(Span<Complex32> destination, CancellationToken cancellation)
    {
        RadioRead read = base.Read(destination, cancellation);
        _bursts.Overwrite(destination[..read.Count], read.FirstSample, static deaf => deaf.Clear());
        return read;
    }

    public override void Write(ReadOnlySpan<Complex32> samples, long firstSample, CancellationToken cancellation)
    {
        _bursts.Note(samples, firstSample);
        base.Write(samples, firstSample, cancellation);
    }
}
