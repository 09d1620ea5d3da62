using ScottPlot;

namespace Radio.Lab.Reports.Drawing;

/// <summary>Finds out how many of the curves that are drawn later would cover a good part of each one.</summary>
internal sealed class Overlaps
{
    // Curves are laid on a grid whose cells are about as large as a line is wide, or as a marker.
    private const int LineCells = 120;
    private const int MarkerCells = 70;
    private const double NotableShare = 0.25;
    private const int MostLayers = 3;

    private readonly int[] _linesAbove;
    private readonly int[] _markersAbove;
    private readonly CoordinateRect _extent;

    public Overlaps(IReadOnlyList<Curve> curves, Coordinates[][] places)
    {
        Coordinates[] all = [.. places.SelectMany(points => points).DefaultIfEmpty()];
        double left = all.Min(point => point.X);
        double bottom = all.Min(point => point.Y);
        _extent = new CoordinateRect(left, all.Max(point => point.X), bottom, all.Max(point => point.Y));
        bool IsLine(int index) => curves[index].Marker == MarkerShape.None;
        bool HasSymbols(int index) => curves[index].Marker is not (MarkerShape.None or MarkerShape.HorizontalBar);
        _linesAbove = Layers([.. places.Select((points, at) => CellsOf(IsLine(at) ? Along(points) : [], LineCells))]);
        _markersAbove = Layers([.. places.Select((points, at) => CellsOf(HasSymbols(at) ? points : [], MarkerCells))]);
    }

    public int LinesAbove(int curve) => _linesAbove[curve];

    public int MarkersAbove(int curve) => _markersAbove[curve];

    private static int[] Layers(HashSet<(int, int)>[] cells)
    {
        int[] layers = new int[cells.Length];
        for (int lower = cells.Length - 1; lower >= 0; lower--)
        {
            for (int upper = lower + 1; upper < cells.Length; upper++)
            {
                if (cells[lower].Count(cells[upper].Contains) > NotableShare * cells[lower].Count)
                {
                    layers[lower] = Math.Clamp(layers[upper] + 1, layers[lower], MostLayers);
                }
            }
        }

        return layers;
    }

    private static IEnumerable<Coordinates> Along(Coordinates[] corners)
    {
        int steps = 1 + (4 * LineCells / Math.Max(1, corners.Length));
        return from side in corners.Zip(corners.Skip(1))
               from step in Enumerable.Range(0, steps)
               let share = (double)step / steps
               select new Coordinates(
                   double.Lerp(side.First.X, side.Second.X, share), double.Lerp(side.First.Y, side.Second.Y, share));
    }

    private HashSet<(int, int)> CellsOf(IEnumerable<Coordinates> points, int cellsAcross)
    {
        int Cell(double offset, double span) => span > 0 ? (int)Math.Round(cellsAcross * offset / span) : 0;
        int Column(Coordinates point) => Cell(point.X - _extent.Left, _extent.Width);
        int Row(Coordinates point) => Cell(point.Y - _extent.Bottom, _extent.Height);
        return [.. points.Select(point => (Column(point), Row(point)))];
    }
}
