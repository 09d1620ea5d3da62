using System.Net;
using System.Text;
using Radio.Dsp;
using Radio.Lab.Reports.Drawing;

namespace Radio.Lab.Reports;

/// <summary>Builds a page that needs no other file. Every string given to it stays text.</summary>
internal sealed class HtmlPage(string title)
{
    private const string Style = """
        body { font: 16px/1.5 system-ui, Arial, sans-serif; color: #1a1a1a; background: #fff;
        max-width: 1300px; margin: 2rem auto; padding: 0 1rem; }
        h2 { margin-top: 2.5rem; border-bottom: 1px solid #ddd; }
        p { max-width: 52rem; overflow-wrap: anywhere; }
        .figures { display: grid; grid-template-columns: 1fr 1fr; gap: 1rem; }
        figure { margin: 0; break-inside: avoid; }
        figure:only-child { grid-column: 1 / -1; justify-self: start; }
        svg { max-width: 100%; height: auto; }
        figcaption { font-size: 13px; text-align: center; }
        .table { overflow-x: auto; margin: 1rem 0; }
        table { border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; }
        th, td { padding: .25rem .5rem; border-bottom: 1px solid #e4e4e4; text-align: left; white-space: nowrap; }
        th { border-bottom-color: #888; vertical-align: bottom; }
        td.long { white-space: normal; min-width: 18rem; overflow-wrap: anywhere; }
        @media (max-width: 760px) { .figures { grid-template-columns: 1fr; } }
        """;

    private const int LongCell = 45;

    private readonly StringBuilder _body = new();
    private int _figureCount;

    public void Heading(string text) => _body.Append("<h2>").Append(Escape(text)).Append("</h2>\n");

    public void Paragraph(string text) => _body.Append("<p>").Append(Escape(text)).Append("</p>\n");

    public void Link(string path, string text) => _body.Append("<p>").Append(Anchor(path, text)).Append("</p>\n");

    /// <summary>Leaves out the columns in which nothing is known.</summary>
    public void Table(string[] headings, IEnumerable<string?[]> rows)
    {
        string?[][] cells = [.. rows];
        bool HasContent(int column) => cells.Any(row => row[column] is not (null or Numbers.Unknown));
        int[] shown = [.. Enumerable.Range(0, headings.Length).Where(HasContent)];
        _body.Append("<div class=\"table\"><table>\n<tr>")
            .AppendJoin("", shown.Select(column => $"<th>{Escape(headings[column])}</th>"))
            .Append("</tr>\n");
        foreach (string?[] row in cells)
        {
            _body.Append("<tr>")
                .AppendJoin("", shown.Select(column => Cell(row[column])))
                .Append("</tr>\n");
        }

        _body.Append("</table></div>\n");
    }

    /// <summary>Sets figures side by side, two to a line.</summary>
    public void Figures(params IEnumerable<SavedFigure> figures) => _body
        .Append("<div class=\"figures\">\n")
        .AppendJoin("", figures.Select(Captioned))
        .Append("</div>\n");

    public override string ToString() => $"""
        <!DOCTYPE html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <title>{Escape(title)}</title>
        <style>
        {Style}
        </style>
        </head>
        <body>
        <h1>{Escape(title)}</h1>
        {_body}<style>@font-face {FontFace()}</style>
        </body>
        </html>

        """;

    // The figures place each letter for this font.
    private static string FontFace() =>
        $"{{ font-family: '{EmbeddedFont.Family}'; src: " +
        $"url(data:font/ttf;base64,{Convert.ToBase64String(EmbeddedFont.TrueTypeFile())}); }}";

    private static string? Escape(string? text) => WebUtility.HtmlEncode(text);

    private static string Anchor(string path, string text) => $"<a href=\"{Escape(path)}\">{Escape(text)}</a>";

    private static string Downloads(SavedFigure figure) =>
        string.Join(
            " · ",
            FigureFiles.Extensions.Select(kind => Anchor($"{figure.Path}.{kind}", kind.ToUpperInvariant())));

    private static string Cell(string? text) =>
        $"<td{(text?.Length > LongCell ? " class=\"long\"" : "")}>{Escape(text)}</td>";

    private string Captioned(SavedFigure figure) =>
        $"<figure>{Inline(figure)}<figcaption>{Downloads(figure)}</figcaption></figure>\n";

    // Names of clipping paths and images are shared by the whole page, and a figure may appear on it twice.
    private string Inline(SavedFigure figure)
    {
        string prefix = $"figure{++_figureCount}-";
        return new StringBuilder(figure.Svg[figure.Svg.IndexOf("<svg ", StringComparison.Ordinal)..])
            .Replace("<svg ", $"<svg role=\"img\" aria-label=\"{Escape(figure.Title)}\" ")
            .Replace(" id=\"", $" id=\"{prefix}")
            .Replace("href=\"#", $"href=\"#{prefix}")
            .Replace("url(#", $"url(#{prefix}")
            .ToString();
    }
}
