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
