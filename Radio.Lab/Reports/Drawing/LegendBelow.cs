using ScottPlot;
using ScottPlot.Panels;

namespace Radio.Lab.Reports.Drawing;

/// <summary>
/// A legend under the axes, where it hides nothing. Its height is known beforehand, so the figure can grow by it.
/// </summary>
internal sealed class LegendBelow : PanelBase
{
    private const float Margin = 12;
    private const float SymbolWidth = 28;
    private const float SymbolGap = 5;

    private readonly LegendItem[] _items;
    private readonly float _textSize;
    private readonly float[] _columnLefts;
    private readonly int _rows;

    public LegendBelow(LegendItem[] items, float figureWidth, float textSize)
    {
        _items = items;
        _textSize = textSize;
        using Paint paint = Paint.NewDisposablePaint();
        float TextWidth(LegendItem item) => Label(item).Measure(item.LabelText, paint).Width;
        float[] widths = [.. items.Select(item => SymbolWidth + SymbolGap + TextWidth(item) + Margin)];
        float[] ColumnWidths(int rows) => [.. widths.Chunk(rows).Select(column => column.Max())];
        bool Fits(int rows) => ColumnWidths(rows).Sum() <= figureWidth;
        _rows = Enumerable.Range(1, items.Length).FirstOrDefault(Fits, items.Length);

        float[] columns = ColumnWidths(Math.Max(1, _rows));
        float firstLeft = (Math.Max(0, figureWidth - columns.Sum()) + Margin) / 2;
        _columnLefts = [.. columns.Select((_, column) => firstLeft + columns[..column].Sum())];
        Edge = Edge.Bottom;
    }

    public float Height => _rows > 0 ? (_rows + 0.5f) * RowHeight : 0;

    private float RowHeight => _textSize + 5;

    public override float Measure(Paint paint) => Height;

    public override void Render(RenderPack rp, float size, float offset)
    {
        foreach ((int index, LegendItem item) in _items.Index())
        {
            float left = rp.FigureRect.Left + _columnLefts[index / _rows];
            float y = rp.FigureRect.Bottom - Height + (((index % _rows) + 0.8f) * RowHeight);
            if (item.FillStyle.Color.A > 0)
            {
                item.FillStyle.Render(rp.Canvas, new PixelRect(left, left + SymbolWidth, y + 5, y - 5), rp.Paint);
            }
            else
            {
                item.LineStyle.Render(rp.Canvas, new PixelLine(left, y, left + SymbolWidth, y), rp.Paint);
            }

            // A paint hands a line's dashes on to the next marker.
            using Paint plain = Paint.NewDisposablePaint();
            item.MarkerStyle.Render(rp.Canvas, new Pixel(left + (SymbolWidth / 2), y), plain);
            Label(item).Render(rp.Canvas, new Pixel(left + SymbolWidth + SymbolGap, y), plain);
        }
    }

    private LabelStyle Label(LegendItem item) =>
        new() { Text = item.LabelText, FontSize = _textSize, Alignment = Alignment.MiddleLeft };
}
