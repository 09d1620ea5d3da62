using Radio.Devices;

namespace Radio.Link.Planning;

/// <summary>What the user asks the planner for.</summary>
internal enum SchemeChoice
{
    Auto,
    Paper,
    Amplify,
    Superposition,
    Decode,
    Compute,
    Direct,
}

/// <summary>Checks a choice of scheme against the frequencies.</summary>
internal static class SchemeChoices
{
    public static void RequirePossible(this SchemeChoice choice, bool inBand)
    {
        if (choice == SchemeChoice.Direct && !inBand)
        {
            throw new BadInputException("The scheme 'direct' needs nodes that hear each other. Give six gains, or a profile with equal uplink and downlink.");
        }
    }
}
