namespace Radio.Link.Plans;

/// <summary>
/// One direction's rate in bits per data cell, as one real-world cost after another is paid. The first three
/// rungs are the planner's formulas at the measured gains; the last two are the sizes of the blocks sent.
/// </summary>
/// <param name="IdealScheme">The scheme with ideal codes and an ideal quantiser.</param>
/// <param name="RealCodes">The same with our codes, their CRCs and our constellations.</param>
/// <param name="RealQuantiser">The same with our quantiser too.</param>
/// <param name="Coded">What the blocks hold, after margins and rate steps.</param>
/// <param name="Payload">The same without block headers.</param>
internal readonly record struct RateBudget(
    double IdealScheme, double RealCodes, double RealQuantiser, double Coded, double Payload);
