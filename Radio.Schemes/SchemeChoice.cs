using System.Text.Json;
using System.Text.Json.Serialization;
using Radio.Link.Schemes;
using Radio.Theory;

namespace Radio.Schemes;

/// <summary>What the user asks the planner for: a scheme, or a rule that picks one. The default is "auto".</summary>
[JsonConverter(typeof(SchemeChoiceJson))]
internal readonly record struct SchemeChoice
{
    private const string AutoName = "auto";

    private readonly string? _name;

    private SchemeChoice(string name) => _name = name;

    /// <summary>Whichever scheme predicts the best result.</summary>
    public static SchemeChoice Auto => default;

    /// <summary>The scheme and the powers that the paper prescribes for the measured gains.</summary>
    public static SchemeChoice Paper => new("paper");

    public static IEnumerable<SchemeChoice> All => [Auto, Paper, .. SchemeRegistry.All.Select(Of)];

    /// <summary>All names, as a list for a help text.</summary>
    public static string Names => string.Join(", ", All);

    public string Name => _name ?? AutoName;

    /// <summary>The scheme named, or null for a rule.</summary>
    public Scheme? Scheme => SchemeRegistry.Find(Name);

    public static SchemeChoice Of(Scheme scheme) => new(scheme.Name);

    public static bool TryParse(string? name, out SchemeChoice choice)
    {
        choice = All.FirstOrDefault(known => known.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
        return choice.Name.Equals(name, StringComparison.OrdinalIgnoreCase);
    }

    /// <exception cref="FormatException">No scheme or rule has that name.</exception>
    public static SchemeChoice Parse(string name) => TryParse(name, out SchemeChoice choice)
        ? choice
        : throw new FormatException($"'{name}' is not a scheme. Choose one of {Names}.");

    /// <summary>Why this choice cannot run on such an air, with the cure; null if it can.</summary>
    public string? Obstacle(bool inBand, Duplex duplex) => Scheme switch
    {
        { NeedsDirectLink: true } when !inBand =>
            $"The scheme '{Name}' needs nodes that hear each other. " +
            "Give six gains, or a profile with equal uplink and downlink.",
        { NeedsHalfDuplex: true } when duplex != Duplex.Half =>
            $"The scheme '{Name}' is one of half duplex, in which the stations take turns. " +
            "Give '--duplex half', or a profile with duplex = \"half\".",
        _ => null,
    };

    public override string ToString() => Name;
}

/// <summary>Stores a choice by its name.</summary>
internal sealed class SchemeChoiceJson : JsonConverter<SchemeChoice>
{
    public override SchemeChoice Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        reader.TokenType == JsonTokenType.String && SchemeChoice.TryParse(reader.GetString(), out SchemeChoice choice)
            ? choice
            : throw new JsonException($"A scheme is one of {SchemeChoice.Names}.");

    public override void Write(Utf8JsonWriter writer, SchemeChoice value, JsonSerializerOptions options) =>
        writer.WriteStringValue(value.Name);
}
