using System.Collections.Immutable;
using Radio.Link.Schemes;
using Radio.Schemes.Amplify;
using Radio.Schemes.Compute;
using Radio.Schemes.Decode;
using Radio.Schemes.Direct;
using Radio.Schemes.Routing;
using Radio.Schemes.Superposition;
using Radio.Schemes.Xor;

namespace Radio.Schemes;

/// <summary>Every scheme that the stations know. Options, figures and benchmarks take their lists from here.</summary>
internal static class SchemeRegistry
{
    /// <summary>A scheme's place in this list is its number on the air, so a new one goes at the end.</summary>
    public static ImmutableArray<Scheme> All { get; } =
    [
        AmplifyScheme.Instance,
        SuperpositionScheme.Instance,
        DecodeScheme.Instance,
        ComputeScheme.Instance,
        DirectScheme.Instance,
        RoutingScheme.Instance,
        XorScheme.Instance,
    ];

    /// <summary>The scheme with this name, in any letter case, or null.</summary>
    public static Scheme? Find(string name) =>
        All.FirstOrDefault(scheme => scheme.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
}
