using ScottPlot;

namespace Radio.Lab.Reports.Drawing;

/// <summary>Something that can be drawn at any size, and listed as numbers.</summary>
internal interface IFigure
{
    string Title { get; }

    string XLabel { get; }

    string YLabel { get; }

    /// <summary>The height of the figure over its width, without the legend.</summary>
    double Aspect => 0.7;

    /// <param name="plot">Has its title and its labels already.</param>
    /// <param name="narrow">The figure is to be one column wide.</param>
    void Draw(Plot plot, bool narrow);

    /// <summary>The cells of its CSV file, with the header first.</summary>
    IEnumerable<IEnumerable<string?>> Table();
}
