using Radio.Devices;
using Radio.Lab.Exchanges;
using Radio.Lab.Reports;
using Radio.Lab.Results;
using Radio.Lab.Summaries;
using Radio.Lab.Sweeps;
using Radio.Lab.Sweeps.Points;
using Radio.Tests.Lab.Results;
using Radio.Tests.Support;

namespace Radio.Tests.Lab.Sweeps;

public sealed class SweepTests : IDisposable
{
    private static readonly SweepPlan Plan = new(PointSet.EqualGains(ValueRange.ParseGains("-5:25:5", "--snr")));

    private readonly ScratchFolder _folder = new();
    private int _measured;

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void ShardsMergeToTheRowsOfOneRun()
    {
        Run(Plan, "whole");
        Run(Plan with { Shard = new Shard(1, 2) }, "shards/1");
        Run(Plan with { Shard = new Shard(2, 2) }, "shards/2");
        using SavedResults half = new([_folder["shards/2"]]);
        Assert.Equal(4, half.MissingRows);
        Assert.Contains("only 3 of the sweep's 7 rows", Assert.Single(half.Notes()));

        using SavedResults saved = new([_folder["shards/2"], _folder["shards"], _folder["whole"]]);
        Report.Write(_folder["merged"], saved.Rows(default), saved.Notes());
        Assert.Equal(Csv("whole"), Csv("merged"));
        Assert.Equal(8, Csv("merged").Length);
        Assert.Contains(",no link,", Csv("merged")[1]);
    }

    [Fact]
    public void AnInterruptedSweepResumesPastATornLine()
    {
        using CancellationTokenSource stop = new();
        Sweep interrupted = new(Plan, _folder["resumed"], new LoopbackRows(1, MadeUp.Measure))
        {
            OnProgress = progress =>
            {
                Assert.Equal(1 + progress.Done, File.ReadAllLines(_folder["resumed/results.csv"]).Length);
                if (progress.Done == 4)
                {
                    stop.Cancel();
                }
            },
        };
        Assert.Throws<OperationCanceledException>(() => interrupted.Run(stop.Token));
        string journal = _folder["resumed/rows.jsonl"];
        File.WriteAllBytes(journal, File.ReadAllBytes(journal)[..^40]);

        Run(Plan, "resumed");
        Assert.Equal(7 - 3, _measured);
        Run(Plan, "whole");
        Assert.Equal(Csv("whole"), Csv("resumed"));
    }

    [Fact]
    public void AFailedRowIsKeptAndTriedAgain()
    {
        static RunResult FailAtTen(ExchangeSettings settings, CancellationToken token) =>
            settings.Medium.Gains.H1Db == 10 ? throw new RunFailedException(
                "It broke.") : MadeUp.Measure(settings, token);

        Sweep failing = new(Plan, _folder["out"], new LoopbackRows(2, FailAtTen));
        Assert.Equal(1, Assert.Single(failing.Run(default).Series).Failed);
        Assert.EndsWith("It broke.", Csv("out")[4]);

        SeriesSummary again = Assert.Single(Run(Plan, "out").Series);
        Assert.Equal((1, 7, 0, 1), (_measured, again.Rows, again.Failed, again.NoLink));
    }

    [Fact]
    public void AFolderOfSomethingElseIsRefusedAndLeftAlone()
    {
        new SweepFolder(_folder["out"], Plan.ToManifest()).Dispose();
        Assert.Contains("--seed 1", Assert.Throws<BadInputException>(() => Run(Plan with { Seed = 2 }, "out")).Message);
        var refusal = Assert.Throws<BadInputException>(() => Run(new SweepPlan(PointSet.PaperFigure()), "out"));
        Assert.Contains("other points", refusal.Message);
        using (FolderClaim.Take(_folder["out"]))
        {
            Assert.Contains("still writing", Assert.Throws<BadInputException>(() => Run(Plan, "out")).Message);
        }

        File.WriteAllText(_folder["results.csv"], "mine");
        Assert.Throws<BadInputException>(() => Run(Plan, "."));
        Assert.Equal(("mine", 0), (File.ReadAllText(_folder["results.csv"]), _measured));
    }

    [Fact]
    public void DamageToAJournalCostsOnlyTheLinesThatItHits()
    {
        byte[] clean = [.. Plan.Jobs().SelectMany(
            job => Journal.Line(new ResultRow(job.Index, null, MadeUp.Measure(job.Settings))))];
        Random random = new(1);
        for (int trial = 0; trial < 100; trial++)
        {
            int at = random.Next(clean.Length);
            byte[] junk = new byte[trial % 10 == 0 ? 3 * Journal.LongestLine : 1];
            random.NextBytes(junk);
            File.WriteAllBytes(
                _folder[Journal.Name],
                [.. clean[..at], .. trial % 20 == 0 ? new byte[junk.Length] : junk, .. clean[(at + 1)..]]);
            using SavedSweep saved = new(Plan.ToManifest());
            saved.AddFolder(_folder.Root);
            Assert.InRange(saved.Rows().Select(ResultsCsv.Line).Count(), 5, 7);
        }
    }

    private ReportData Run(SweepPlan plan, string name) =>
        new Sweep(plan, _folder[name], new LoopbackRows(3, Count)).Run(default);

    private RunResult Count(ExchangeSettings settings, CancellationToken cancellation)
    {
        Interlocked.Increment(ref _measured);
        return MadeUp.Measure(settings, cancellation);
    }

    private string[] Csv(string name) => File.ReadAllLines(Path.Combine(_folder[name], ResultsCsv.Name));
}
