using Radio.Devices.Profiles;
using Radio.Devices.Soapy.Binding;
using Radio.Devices.Text;

namespace Radio.Devices.Soapy.Streaming;

/// <summary>Names the cures for frequent faults, leaving out those that cannot help on this board.</summary>
internal sealed class FaultAdvice(AirProfile air, RxStream input, TxStream output, TransmitPort port)
{
    public string For(Direction direction)
    {
        // A longer lead only helps a transmitter whose driver has room for it.
        bool leadHelps = direction == Direction.Transmit && !port.DriverIsFull;
        Device board = direction == Direction.Transmit ? output.Device : input.Device;
        string?[] cures =
        [
            air.Oversampling.Factor > 1 ? "Lower sample_rate or oversample" : "Lower sample_rate",
            leadHelps ? "raise lead_ms" : board.Traits.LargerBuffers,
            "or close other programs",
        ];
        return $"this computer or its link to the board is too slow for {Quantity.Rate(air.BoardRateHz)}. "
            + $"{string.Join(", ", cures.OfType<string>())}.";
    }
}
