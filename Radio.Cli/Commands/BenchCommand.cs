using System.CommandLine;
using System.Text.Json.Nodes;
using Radio.Cli.Lab;
using Radio.Dsp;
using Radio.Hosting;
using Radio.Lab.Results;
using Radio.Lab.Speed;
using Radio.Schemes;
using Radio.Theory;

namespace Radio.Cli.Commands;

/// <summary>relaysdr bench: the kernels' speeds, and the highest sample rate for each role and scheme.</summary>
internal static class BenchCommand
{
    public static Command Create()
    {
        Option<bool> kernelsOnly = new("--kernels")
        {
            Description = "Measure only the kernels, which takes three seconds.",
        };
        Option<bool> json = new("--json") { Description = "Print one JSON object." };
        Option<string> output = new("--out")
        {
            Description = "Also write that object as DIR/result.json.",
            HelpName = "DIR",
        };
        const string description = """
            Speeds on this computer. Close other programs first.
            Example: relaysdr bench --json
            """;
        Command command = new("bench", description) { kernelsOnly, json, output };
        command.SetAction(parsed =>
        {
            if (parsed.GetValue(output) is string folder)
            {
                OutputFolder.RequireRoomForResult(folder, ResultAuthor.Bench);
            }

            KernelSpeeds kernels = KernelSpeeds.Measure();
            List<StationSpeeds> stations = [];
            foreach ((SchemeChoice scheme, Gains gains) in parsed.GetValue(kernelsOnly) ? [] : StationSpeeds.Cases)
            {
                Log.Line($"Timing the stations under {scheme.Name}...");
                stations.Add(StationSpeeds.Measure(scheme, gains));
            }

            List<StationSpeeds> inRoom = [];
            foreach (SchemeChoice scheme in parsed.GetValue(kernelsOnly) ? [] : StationSpeeds.RoomCases)
            {
                Log.Line($"Timing the stations under {scheme.Name} on {StationSpeeds.Room}...");
                inRoom.Add(StationSpeeds.MeasureInRoom(scheme));
            }

            JsonObject result = ToJson(kernels, stations, inRoom);
            Printing.Show(
                ResultAuthor.Bench,
                result,
                parsed.GetValue(json),
                parsed.GetValue(output),
                () => Print(kernels, stations, inRoom));
        });
        return command;
    }

    private static JsonObject ToJson(KernelSpeeds kernels, List<StationSpeeds> stations, List<StationSpeeds> inRoom)
    {
        static JsonObject ByRate(IReadOnlyDictionary<string, double> speeds) =>
            new(speeds.Select(speed => KeyValuePair.Create(speed.Key, (JsonNode?)Math.Round(speed.Value, 1))));

        return new JsonObject
        {
            ["format"] = 1,
            ["version"] = RunResult.CurrentVersion,
            ["cores"] = Environment.ProcessorCount,
            ["vector_path"] = kernels.VectorPath,
            ["ldpc_decode_mbps"] = ByRate(kernels.LdpcDecodeMbps),
            ["ldpc_encode_mbps"] = ByRate(kernels.LdpcEncodeMbps),
            ["fft_ns"] = Math.Round(kernels.FftNanoseconds, 1),
            ["one_hop_mbps"] = Math.Round(kernels.OneHopMbps, 1),
            ["highest_sample_rate"] = ByScheme(stations),
            ["highest_sample_rate_in_room"] = ByScheme(inRoom),
        };
    }

    private static JsonObject ByScheme(List<StationSpeeds> stations) => new(stations.Select(speeds =>
        KeyValuePair.Create(speeds.Scheme.Name, (JsonNode?)new JsonObject
        {
            ["gains"] = speeds.Gains.ToString(),
            ["a"] = Math.Round(speeds.AHz),
            ["b"] = Math.Round(speeds.BHz),
            ["relay"] = Math.Round(speeds.RelayHz),
        })));

    private static void Print(KernelSpeeds kernels, List<StationSpeeds> stations, List<StationSpeeds> inRoom)
    {
        static string Whole(double mbps) => Numbers.Fixed(mbps, 0);

        Console.WriteLine($"One thread, {kernels.VectorPath}:\n");
        Printing.Columns(
        [
            ["LDPC code rate", .. kernels.LdpcDecodeMbps.Keys],
            ["Decoding, 10 iterations, Mbit/s", .. kernels.LdpcDecodeMbps.Values.Select(Whole)],
            ["Encoding, Mbit/s", .. kernels.LdpcEncodeMbps.Values.Select(Whole)],
        ]);
        Console.WriteLine($"\n256-point FFT: {Numbers.Fixed(kernels.FftNanoseconds, 0)} ns");
        Console.WriteLine(
            "One hop, 64-QAM at code rate 3/4, samples to checked bytes: " +
            $"{Numbers.Fixed(kernels.OneHopMbps, 0)} Mbit/s");
        if (stations.Count > 0)
        {
            Console.WriteLine(
                $"\nThe highest sample rate of one station alone on {Environment.ProcessorCount} cores, in MS/s. " +
                "Leave a third spare for the board's driver.\n");
            PrintStations(stations);
            Console.WriteLine($"\nThe same on {StationSpeeds.Room}:\n");
            PrintStations(inRoom);
        }
    }

    private static void PrintStations(List<StationSpeeds> stations)
    {
        static string Mega(double hz) => Numbers.Fixed(hz / 1e6, 1);
        static string[] Row(StationSpeeds speeds) =>
            [speeds.Scheme.Name, speeds.Gains.ToString(), Mega(speeds.AHz), Mega(speeds.BHz), Mega(speeds.RelayHz)];

        Printing.Columns([["Scheme", "Gains, dB", "A", "B", "Relay"], .. stations.Select(Row)]);
    }
}
