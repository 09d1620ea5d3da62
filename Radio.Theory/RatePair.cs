namespace Radio.Theory;

/// <summary>A rate for each direction, in bits per complex channel use.</summary>
/// <param name="Ab">From A to B.</param>
/// <param name="Ba">From B to A.</param>
public readonly record struct RatePair(double Ab, double Ba);
