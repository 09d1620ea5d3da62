namespace Radio.Devices.Profiles;

/// <summary>A profile's [loopback] table.</summary>
internal sealed record LoopbackProfile
{
    public static LoopbackProfile Read(ProfileTable? table)
    {
        table?.RejectUnknownKeys();
        return new LoopbackProfile();
    }
}
