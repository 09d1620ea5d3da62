using System.Reflection;

namespace Radio.Tests.Compatibility;

public class PublicSurfaceTests
{
    /// <summary>What is public must keep working, so a type joins this list on purpose and never leaves it.</summary>
    [Fact]
    public void OnlyTheLibrariesTypesArePublic()
    {
        string[] assemblies =
        [
            "Radio.Theory", "Radio.Dsp", "Radio.Link", "Radio.Schemes", "Radio.Devices", "Radio.Loopback",
            "Radio.Hosting", "Radio.Node", "Radio.Relay", "Radio.Lab", "relaysdr",
        ];
        IEnumerable<Type> exported = assemblies.SelectMany(name => Assembly.Load(name).GetExportedTypes());
        Assert.Equal(
            [
                "Radio.Dsp.Coding.LdpcCode",
                "Radio.Dsp.Coding.LdpcDecoder",
                "Radio.Dsp.Coding.LdpcEncoder",
                "Radio.Dsp.Coding.LdpcOutcome",
                "Radio.Theory.Bounds",
                "Radio.Theory.Deterministic.DeterministicNetwork",
                "Radio.Theory.Deterministic.Levels",
                "Radio.Theory.Gains",
                "Radio.Theory.PaperCase",
                "Radio.Theory.PaperScheme",
                "Radio.Theory.RatePair",
            ],
            exported.Select(type => type.FullName).Order(StringComparer.Ordinal));
    }
}
