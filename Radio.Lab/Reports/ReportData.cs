using Radio.Lab.Reports.Figures;
using Radio.Lab.Results;
using Radio.Link.Schemes;
using Radio.Theory;

namespace Radio.Lab.Reports;

/// <summary>What a report needs of its rows, gathered in one pass and in bounded memory.</summary>
internal sealed class ReportData
{
    public const int PlottedRows = 4000;
    public const int ListedRows = 250;
    private const int ListedSetups = 20;

    private readonly SortedDictionary<string, SeriesSummary> _series = new(StringComparer.Ordinal);
    private readonly List<ResultRow> _firstRows = [];
    private readonly List<Setup> _setups = [];

    public int Rows { get; private set; }

    /// <summary>One entry for each scheme that was measured; none for formulas alone.</summary>
    public IReadOnlyCollection<SeriesSummary> Series => _series.Values;

    public IReadOnlyList<ResultRow> FirstRows => _firstRows;

    public IReadOnlyList<Setup> Setups => _setups;

    /// <summary>Rows with known gains.</summary>
    public RowSample Sample { get; } = new(PlottedRows);

    /// <summary>Rows in the plane of the paper's Fig. 4.</summary>
    public RowSample PaperPlane { get; } = new(PlottedRows);

    public void Add(ResultRow row)
    {
        RunResult result = row.Result;
        if (Rows++ < ListedRows)
        {
            _firstRows.Add(row);
        }

        Setup setup = new(result.Version, result.AirInterface, result.TrueGainsDb is not null, result.Settings with { Scheme = null, Weight = null });
        if (_setups.Count < ListedSetups && !_setups.Contains(setup))
        {
            _setups.Add(setup);
        }

        if (result.Status != RunStatus.TheoryOnly)
        {
            if (!_series.TryGetValue(row.Series, out SeriesSummary? summary))
            {
                _series[row.Series] = summary = new SeriesSummary(row.Series);
            }

            summary.Add(result);
        }

        if (result.Gains is Gains gains)
        {
            Sample.Add(row, gains);
            if (GapMap.IsInPlane(gains) && result.Settings.Weight is null)
            {
                PaperPlane.Add(row, gains);
            }
        }
    }
}

/// <summary>The software and the settings that a group of rows shares.</summary>
internal sealed record Setup(string Version, int AirInterface, bool TrueGains, RunSettings Settings);
