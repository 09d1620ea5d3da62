using ScottPlot;
using SkiaSharp;

namespace Radio.Lab.Reports.Drawing;

/// <summary>
/// Answers every request for a font with the one inside this assembly, so figures look alike on any machine, even one
/// without fonts.
/// </summary>
internal sealed class EmbeddedFont : IFontResolver
{
    /// <summary>Its letters are as wide as Arial's, which can stand in for it where an SVG file is opened.</summary>
    public const string Family = "Liberation Sans";

    private static readonly Lazy<EmbeddedFont> Installed = new(() =>
    {
        EmbeddedFont font = new();
        Fonts.FontResolvers.Insert(0, font);
        Fonts.Default = Family;
        return font;
    });

    private readonly SKTypeface _typeface = SKTypeface.FromData(SKData.CreateCopy(TrueTypeFile()));

    public static byte[] TrueTypeFile()
    {
        using Stream stream = typeof(EmbeddedFont).Assembly.GetManifestResourceStream("LiberationSans-Regular.ttf")!;
        byte[] bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return bytes;
    }

    public static void Install() => _ = Installed.Value;

    public SKTypeface CreateTypeface(string fontName, FontWeight weight, FontSlant slant, FontSpacing spacing) =>
        _typeface;

    public SKTypeface CreateTypeface(string fontName, bool bold, bool italic) => _typeface;
}
