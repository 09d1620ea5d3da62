using ScottPlot;

namespace Radio.Lab.Reports;

/// <summary>Okabe and Ito's colours, which stay apart under the common kinds of colour blindness.</summary>
internal static class Palette
{
    public static Color Black { get; } = Color.FromHex("#000000");

    public static Color Grey { get; } = Color.FromHex("#777777");

    public static Color Blue { get; } = Color.FromHex("#0072B2");

    public static Color Vermilion { get; } = Color.FromHex("#D55E00");

    public static Color Green { get; } = Color.FromHex("#009E73");

    public static Color Orange { get; } = Color.FromHex("#E69F00");

    public static Color Purple { get; } = Color.FromHex("#CC79A7");

    public static Color Sky { get; } = Color.FromHex("#56B4E9");

    public static Color Yellow { get; } = Color.FromHex("#F0E442");

    /// <summary>A scheme's colour and marker, the same in every figure. The marker alone tells schemes apart in grey print.</summary>
    public static (Color Colour, MarkerShape Marker) ForScheme(string scheme) => scheme switch
    {
        "auto" => (Vermilion, MarkerShape.FilledCircle),
        "paper" => (Blue, MarkerShape.FilledSquare),
        "amplify" => (Orange, MarkerShape.FilledTriangleUp),
        "superposition" or "superposition-A" => (Sky, MarkerShape.FilledDiamond),
        "superposition-B" => (Blue, MarkerShape.OpenDiamond),
        "decode" => (Purple, MarkerShape.FilledTriangleDown),
        "compute" => (Green, MarkerShape.OpenCircle),
        "direct" => (Black, MarkerShape.OpenSquare),
        _ => (Grey, MarkerShape.Eks),
    };
}
