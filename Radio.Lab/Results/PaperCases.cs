using Radio.Theory;

namespace Radio.Lab.Results;

/// <summary>The names under which the paper's cases are shown.</summary>
internal static class PaperCases
{
    public static string Name(Gains gains) =>
        Bounds.PaperLeavesRelayOut(gains) ? "direct" : PaperScheme.For(gains).Case switch
        {
            PaperCase.Amplify => "amplify",
            PaperCase.SuperpositionA => "superposition-A",
            _ => "superposition-B",
        };
}
