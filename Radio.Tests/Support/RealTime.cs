namespace Radio.Tests.Support;

/// <summary>Tests that start processes or follow the wall clock run one at a time, after the others.</summary>
[CollectionDefinition(Name, DisableParallelization = true)]
public sealed class RealTime
{
    public const string Name = "Real time";
}
