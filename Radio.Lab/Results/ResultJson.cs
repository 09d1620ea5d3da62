using System.Text.Json;
using System.Text.Json.Serialization;
using Radio.Theory;

namespace Radio.Lab.Results;

/// <summary>
/// The JSON form of a result. It is generated at build time, since reflection would slow every start.
/// </summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    RespectNullableAnnotations = true,
    WriteIndented = true,
    NewLine = "\n",
    Converters = [typeof(SnakeCaseEnum<RunStatus>), typeof(SnakeCaseEnum<GainSetter>), typeof(SnakeCaseEnum<Duplex>)])]
[JsonSerializable(typeof(RunResult))]
internal sealed partial class ResultJson : JsonSerializerContext;

/// <summary>Writes an enum's members by name, as in "no_link".</summary>
internal sealed class SnakeCaseEnum<T>() : JsonStringEnumConverter<T>(
    JsonNamingPolicy.SnakeCaseLower, allowIntegerValues: false)
    where T : struct, Enum;
