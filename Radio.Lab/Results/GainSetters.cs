namespace Radio.Lab.Results;

/// <summary>How a sweep on boards brought each gain down to the one asked for.</summary>
internal sealed record GainSetters(GainSetter H1, GainSetter H2, GainSetter H3, GainSetter H4)
{
    private GainSetter[] All => [H1, H2, H3, H4];

    public override string ToString() =>
        string.Join(' ', All.Select((setter, link) => $"h{link + 1}:{NameOf(setter)}"));

    public string InWords() =>
        "power" + string.Concat(All.Select((setter, link) =>
            setter == GainSetter.AddedNoise ? $", noise for h{link + 1}" : ""));

    private static string NameOf(GainSetter setter) =>
        setter == GainSetter.AddedNoise ? "added_noise" : "transmit_power";
}

internal enum GainSetter
{
    TransmitPower,
    AddedNoise,
}
