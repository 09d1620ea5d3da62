using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using Radio.Devices;
using Radio.Dsp;
using Radio.Lab.Exchanges;
using Radio.Lab.Results;

namespace Radio.Tests.Stations;

public class AutomaticGainTests
{
    private const double LimitDb = 30;

    [Fact]
    public void UnheardStationsRiseToTheirLimitsBeforeTheFirstPlanAndNoStepIsATrouble()
    {
        Amplifier[] amplifiers = new Amplifier[3];
        ExchangeSettings settings = Exchanges.At("22,18,24,20", "amplify", seconds: 0.1) with
        {
            GiveUpSeconds = 15,
            WrapRadio = (station, radio) => amplifiers[(int)station] = new Amplifier(radio),
        };
        RunResult result = settings.Run();

        Assert.All(amplifiers, amplifier => Assert.Equal(LimitDb, amplifier.GainsDb[^1]));
        Assert.All(
            amplifiers, amplifier => Assert.All(amplifier.GainsDb, gainDb => Assert.InRange(gainDb, 0, LimitDb)));
        Assert.Equal(18, result.MeasuredGainsDb.ToGains().Value.H2Db, tolerance: 0.5);
        Assert.Empty(result.Stations.Reported().SelectMany(station => station.Result.Troubles));
    }

    /// <summary>A transmit gain at whose limit a station has the medium's full power.</summary>
    private sealed class Amplifier(IRadio antenna) : RadioWrapper(antenna), IRadio, ITransmitGain
    {
        private volatile float _amplitude = (float)Decibels.ToAmplitude(-LimitDb);

        public List<double> GainsDb { get; } = [0];

        public override RadioInfo Info => base.Info with { AutomaticGain = new GainLimits(0, LimitDb) };

        ITransmitGain IRadio.TransmitGain => this;

        public void Set(double gainDb)
        {
            GainsDb.Add(gainDb);
            _amplitude = (float)Decibels.ToAmplitude(gainDb - LimitDb);
        }

        public string Spell(double gainDb) => Numbers.Short(gainDb);

        public override void Write(ReadOnlySpan<Complex32> samples, long firstSample, CancellationToken cancellation)
        {
            float[] values = MemoryMarshal.Cast<Complex32, float>(samples).ToArray();
            TensorPrimitives.Multiply(values, _amplitude, values);
            base.Write(MemoryMarshal.Cast<float, Complex32>(values), firstSample, cancellation);
        }
    }
}
