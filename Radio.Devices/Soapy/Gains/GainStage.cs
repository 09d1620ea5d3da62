namespace Radio.Devices.Soapy.Gains;

/// <summary>One of a chain's amplifiers or attenuators.</summary>
/// <param name="Name">As the driver has it.</param>
/// <param name="LowestDb">Its lowest gain.</param>
/// <param name="HighestDb">The highest that may be used.</param>
/// <param name="StepDb">Zero where it is not known.</param>
internal sealed record GainStage(string Name, double LowestDb, double HighestDb, double StepDb)
{
    /// <summary>Keeps a value that is a whole number of steps from being rounded down for its last digit.</summary>
    private const double Slack = 1e-6;

    public double SpanDb => HighestDb - LowestDb;

    /// <summary>An amplifier that is only on or off. It is the part that overloads or burns first.</summary>
    public bool IsSwitch => StepDb > 1 && StepDb >= SpanDb;

    public double RoundDown(double gainDb)
    {
        double aboveLowestDb = Math.Clamp(gainDb - LowestDb, 0, SpanDb);
        return LowestDb + (StepDb > 0 ? StepDb * Math.Floor((aboveLowestDb / StepDb) + Slack) : aboveLowestDb);
    }

    /// <summary>
    /// Shares a gain among stages in proportion to their spans, never giving more than was asked. The finest stage
    /// makes up for the others' steps, and a switch goes on only where the rest cannot reach.
    /// </summary>
    public static (string Name, double GainDb)[] Share(IReadOnlyList<GainStage> stages, double totalDb)
    {
        double leftDb = totalDb - stages.Sum(stage => stage.LowestDb);
        double leftSpanDb = stages.Sum(stage => stage.SpanDb);
        Dictionary<GainStage, double> shares = [];
        IEnumerable<GainStage> coarsestFirst =
            stages.OrderByDescending(stage => stage.IsSwitch).ThenByDescending(stage => stage.StepDb);
        foreach (GainStage stage in coarsestFirst)
        {
            double othersSpanDb = leftSpanDb - stage.SpanDb;
            double fairDb = stage.IsSwitch || stage.SpanDb == 0 ? 0 : leftDb * stage.SpanDb / leftSpanDb;
            double gainDb = stage.RoundDown(stage.LowestDb + fairDb);
            bool othersFallShort = leftDb - (gainDb - stage.LowestDb) > othersSpanDb + Slack;
            if (othersFallShort && gainDb - stage.LowestDb + stage.StepDb <= leftDb + Slack)
            {
                gainDb = stage.RoundDown(gainDb + stage.StepDb);
            }

            shares[stage] = gainDb;
            leftDb -= gainDb - stage.LowestDb;
            leftSpanDb = othersSpanDb;
        }

        return [.. stages.Select(stage => (stage.Name, shares[stage]))];
    }
}
