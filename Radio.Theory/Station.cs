namespace Radio.Theory;

/// <summary>The three stations. The values index arrays.</summary>
internal enum Station
{
    A = 0,
    B = 1,
    Relay = 2,
}
