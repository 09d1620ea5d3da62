namespace Radio.Dsp.Cancellation;

/// <summary>
/// The functions of the transmit signal x, with p = |x|², that the echo is a filtered sum of. A model uses the first
/// few. The polynomials are Laguerre's, which are uncorrelated for a Gaussian signal of unit power such as OFDM.
/// </summary>
internal enum EchoBranch
{
    /// <summary>x.</summary>
    Linear,

    /// <summary>conj(x): IQ imbalance.</summary>
    Image,

    /// <summary>x·(p - 2).</summary>
    Third,

    /// <summary>x·(p² - 6p + 6).</summary>
    Fifth,

    /// <summary>x·(p³ - 12p² + 36p - 24).</summary>
    Seventh,

    /// <summary>conj(x)·(p - 2): the image through the amplifier.</summary>
    ThirdImage,

    /// <summary>x³: the same, and distortion in the I and Q paths.</summary>
    Cube,
}
