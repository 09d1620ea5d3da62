namespace Radio.Hosting.Recording;

/// <summary>
/// A radio that notes, or repeats, the few decisions that a station takes by the wall clock, such as dropping a frame
/// when it is behind. Without them a replay of a paced run would part from the recording at the first one.
/// </summary>
internal interface ITimingWitness
{
    /// <summary>
    /// The decision to act on. Called from the thread of the station's logic, also where the radio is not paced.
    /// </summary>
    bool Settle(bool observed);
}
