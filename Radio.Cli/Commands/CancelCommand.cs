using System.CommandLine;
using Radio.Devices.SigMF;
using Radio.Hosting;
using Radio.Lab.Cancellation;
using Radio.Lab.Reports.Drawing;
using Radio.Lab.Results;

namespace Radio.Cli.Commands;

/// <summary>relaysdr cancel.</summary>
internal static class CancelCommand
{
    public static Command Create()
    {
        Option<string> tx = new("--tx")
        {
            Required = true,
            HelpName = "FILE",
            Description = "What the radio sent: SigMF, .npy, or raw (cf32 unless its ending or --format differs).",
        };
        Option<string> rx = new("--rx")
        {
            Required = true,
            HelpName = "FILE",
            Description = "What it received meanwhile. Scale, delay and length may differ.",
        };
        Option<double> fit = new("--fit")
        {
            DefaultValueFactory = _ => 0.9,
            HelpName = "SHARE",
            Description = "The share to fit on; the rest is scored.",
        };
        Command command = new("cancel", """
            Fit the self-interference canceller on a recording, and score it on the part not fitted.
            Example: relaysdr cancel --tx sent.cf32 --rx heard.cf32 --sample-rate 20e6 --out cancelled
            """) { tx, rx, fit };
        RecordingOptions shared = new(command, "the spectra before and after (SVG, PNG, PDF and CSV)");
        command.SetAction(parsed =>
        {
            SampleFileHints hints = shared.Hints(parsed) with { UsualFormat = SampleFormat.Float32 };
            using SampleFile sent = SampleFile.Open(parsed.GetRequiredValue(tx), hints);
            using SampleFile received = SampleFile.Open(parsed.GetRequiredValue(rx), hints);
            IEnumerable<string> figures = FigureFiles.NamesFor(CancellationFigure.Name);
            string? folder = shared.PrepareFolder(parsed, ResultAuthor.Cancel, figures);
            foreach (string warning in new[] { sent.Warning, received.Warning }.OfType<string>())
            {
                Log.Line(warning);
            }

            ScoredCancellation scored = RecordingCanceller.Score(sent, received, parsed.GetValue(fit), Log.Line);
            if (folder is not null)
            {
                CancellationFigure.Save(scored, folder);
            }

            shared.Give(parsed, scored.Result, Summary(scored.Result), Console.Out);
        });
        return command;
    }

    private static string Summary(CancellationResult result) => $"""
        Delay         {result.DelaySamples} samples
        Linear model  {result.LinearDb:F1} dB
        Whole model   {result.TotalDb:F1} dB ({string.Join(", ", result.Branches)})
        DC            {result.DcDb:F1} dB from the signal; removed first, and not counted
        Fitted on {result.FittedSamples} samples and scored on the next {result.ScoredSamples}.
        """;
}
