using Radio.Dsp;

namespace Radio.Link.Schemes;

/// <summary>Collects some cells at each step of a frame's decoding, while someone is watching.</summary>
internal sealed class ConstellationDisplay
{
    // Enough points to draw. It is prime, so that they come from every subcarrier.
    private const int Stride = 7;

    /// <summary>The steps of this frame so far; null while nobody watches.</summary>
    public List<Constellation>? Steps { get; private set; }

    public bool IsWatched => Steps is not null;

    public void BeginFrame(bool watched) => Steps = watched ? [] : null;

    public void Show(string step, Cells layer)
    {
        if (Steps is null)
        {
            return;
        }

        Complex32[] points = new Complex32[layer.Length / Stride];
        for (int i = 0; i < points.Length; i++)
        {
            points[i] = layer[i * Stride];
        }

        Steps.Add(new Constellation(step, points));
    }
}
