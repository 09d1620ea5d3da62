using System.Numerics;
using System.Numerics.Tensors;
using Radio.Dsp;
using Radio.Dsp.Estimation;
using Radio.Dsp.Ofdm;
using Radio.Link;
using Radio.Link.Frames;
using Radio.Tests.Support;
using Radio.Theory;

namespace Radio.Tests.Dsp.Estimation;

public class MovingChannelTests
{
    private const double Noise = 0.003;

    private readonly Random _random = new(8);
    private readonly FrameLayout _layout = new(AirInterface.Version2, inBand: false);

    [Fact]
    public void TimeBasisIsOrthonormal()
    {
        TimeBasis basis = TimeBasis.For(78);
        for (int first = 0; first < TimeBasis.Terms; first++)
        {
            for (int second = 0; second <= first; second++)
            {
                Assert.Equal(first == second ? 1 : 0, TensorPrimitives.Dot(basis[first], basis[second]) / 78, 1e-4);
            }
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void PilotsAndDataFillEveryCellOnceAndAnyBlockIsSpreadOverTheFrame(bool inBand)
    {
        FrameLayout layout = new(AirInterface.Version2, inBand);
        float[] places = new float[layout.DataCells];
        layout.Map.Gather([.. Enumerable.Range(0, 78 * 208).Select(cell => (float)cell)], places);
        Station[] senders = inBand ? [Station.A, Station.B, Station.Relay] : [Station.A, Station.B];
        IEnumerable<int> pilots = senders.SelectMany(sender => layout.Pilots(sender).Places.ToArray());
        Assert.Equal(Enumerable.Range(0, 78 * 208), places.Select(place => (int)place).Concat(pilots).Order());

        // 1,248 cells are 16 in each symbol if they are spread perfectly.
        int[] perSymbol =
            [.. places.Skip(5000).Take(1248).CountBy(place => (int)place / 208).Select(pair => pair.Value)];
        Assert.Equal(78, perSymbol.Length);
        Assert.All(perSymbol, count => Assert.InRange(count, 8, 24));
    }

    // Least squares with p terms leaves p / 312 of the noise. Two rays at these Doppler shifts need about 40.
    [Theory]
    [InlineData(0, 0.03)]
    [InlineData(0.1, 0.15)]
    [InlineData(0.4, 0.3)]
    public void TwoRaysWithTheirOwnDopplerShiftsAreFollowed(double cyclesPerFrame, double errorOverNoise)
    {
        LinkEstimator link = LinkEstimator.From(Station.A, _layout, new(_layout, 2e6));
        double[] errors = new double[40];
        for (int frame = 0; frame < errors.Length; frame++)
        {
            Cells ChannelAt(int row)
            {
                double radians = Math.Tau * cyclesPerFrame * (frame + (row / 86.0));
                return Signals.Response(
                    (0, Complex.FromPolarCoordinates(1, radians)), (3, Complex.FromPolarCoordinates(0.4, -radians)));
            }

            link.Update(Frame(ChannelAt, (_, _) => Noise));
            errors[frame] = Enumerable.Range(0, 78).Average(symbol =>
            {
                Cells found = new(208);
                CellMath.Scale(link.Channel.ResponseAt(symbol), link.Channel.SymbolPhasors[symbol], found);
                return Signals.MeanSquaredError(found, ChannelAt(8 + symbol));
            });
        }

        Assert.InRange(errors[20..].Average() / Noise, 0, errorOverNoise);
        Assert.Equal(1, link.Noise / Noise, 0.15);
    }

    [Fact]
    public void ABurstAndATonesSubcarrierAreFoundAndTheFloorIgnoresThem()
    {
        LinkEstimator.Receiver receiver = new(_layout, 2e6);
        LinkEstimator link = LinkEstimator.From(Station.A, _layout, receiver);
        Cells flat = Signals.Response((0, 1));
        for (int frame = 0; frame < 80; frame++)
        {
            int burstRow = 10 + (frame * 7 % 60);
            link.Update(
                Frame(_ => flat, (row, column) => Noise * (row == burstRow ? 300 : 1) * (column == 60 ? 30 : 1)));
            receiver.Noise.EndFrame(link.Noise);
            Assert.InRange(link.NoiseProfile.Symbols[burstRow - 8], 20, 5000);
        }

        Assert.Equal(1, link.Noise / Noise, 0.12);
        Assert.InRange(link.NoiseProfile.Columns[60], 12, 45);
        Assert.InRange(link.NoiseProfile.Columns.Count(factor => factor > 1.5), 1, 5);
    }

    [Fact]
    public void AStepIsNoFadingButASwingIs()
    {
        LevelHistory stepped = new(0.012), swinging = new(0.012);
        for (int frame = 0; frame < 300; frame++)
        {
            stepped.Add(frame < 150 ? 20 : 11);
            swinging.Add(20 + (2 * Math.Sin(Math.Tau * frame / 64)));
            Assert.False(stepped.IsUnsteady);
        }

        Assert.Equal(20, swinging.MeanDb, 0.01);
        Assert.Equal(2 / Math.Sqrt(2), swinging.SpreadDb, 0.02);
    }

    /// <summary>Node A's sync symbol and pilots through a channel, with each cell's noise.</summary>
    private Cells Frame(Func<int, Cells> channelAt, Func<int, int, double> noiseAt)
    {
        Cells grid = _layout.NewGrid();
        References.Sync(Station.A).CopyTo(grid.Row(0));
        _layout.Pilots(Station.A).Write(_layout.DataRows(grid));
        for (int row = 0; row < _layout.Symbols; row++)
        {
            Cells cells = grid.Row(row), channel = channelAt(row);
            for (int column = 0; column < 208; column++)
            {
                cells[column] = (cells[column] * channel[column]) + Signals.Gaussian(_random, noiseAt(row, column));
            }
        }

        return grid;
    }
}
