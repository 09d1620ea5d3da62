using Radio.Devices.Profiles;

namespace Radio.Devices.Soapy;

/// <summary>What a SoapySDR driver does not say about itself, read from its source.</summary>
/// <param name="Installation">How to get its module, to follow "Check the spelling, or".</param>
internal sealed record DriverTraits(string Installation)
{
    /// <summary>UHD's default is 16 USB frames each way, which last 4 ms at 8 MS/s. These last 64 ms.</summary>
    private const string UsbFrames = "256";

    private static readonly Dictionary<string, DriverTraits> Known = new()
    {
        ["uhd"] = new(Debian("uhd"))
        {
            IfNotFound = "A USRP on USB needs its firmware and FPGA images: run uhd_images_downloader (on Debian, in uhd-host).",
            Complete = arguments => arguments["type"] == "b200"
                ? arguments.WithDefault("num_recv_frames", UsbFrames).WithDefault("num_send_frames", UsbFrames)
                : arguments,
            HeadroomDb = 15,
            LargerBuffers = "raise num_send_frames and num_recv_frames in the device's arguments",
        },
        ["hackrf"] = new(Debian("hackrf"))
        {
            IfNotFound = "A HackRF's serial number needs all 32 digits.",
            GainStepsDb = (transmits, stage) => stage switch
            {
                "AMP" => 14,
                "LNA" => 8,
                _ => transmits ? 1 : 2,
            },
            HeadroomDb = 0,
            MisplacesTransfersWhileRead = true,
            TruncatedStep = 1f / sbyte.MaxValue,
            LargerBuffers = "raise buffers in stream_args",
        },
        ["bladerf"] = new(Debian("bladerf"))
        {
            IfNotFound = "A bladeRF needs its FPGA image (on Debian, bladerf-fpga-hostedxa4 or bladerf-fpga-hostedxa9).",
            HeadroomDb = 6,
            TruncatedStep = 1f / 2048,
            LargerBuffers = "raise buffers in stream_args",
        },
        ["lime"] = new(Debian("lms7")) { HeadroomDb = 19 },
        ["rtlsdr"] = new(Debian("rtlsdr")) { HighestRateHz = 2.4e6 },
        ["plutosdr"] = new("build SoapyPlutoSDR 0.2.2 or later from its source, since Debian 12 has no package of it")
        {
            // Its search ignores a hostname, and then the first board found is opened.
            Complete = arguments => arguments["hostname"] is { } host ? arguments.WithDefault("uri", $"ip:{host}") : arguments,
            HeadroomDb = 10,
            HighestRateHz = 2.5e6,
        },
    };

    /// <summary>The likeliest reason, peculiar to this kind of board, why one is not found.</summary>
    public string? IfNotFound { get; private init; }

    /// <summary>Adds the arguments without which the driver would serve a station badly.</summary>
    public Func<DeviceArguments, DeviceArguments> Complete { get; private init; } = arguments => arguments;

    /// <summary>A stage's step, given whether it transmits and its name, for a driver that hides the steps.</summary>
    public Func<bool, string, double>? GainStepsDb { get; private init; }

    /// <summary>
    /// A transfer that arrives while a read holds one of the driver's buffers goes to the wrong place in its ring. Those
    /// buffers hold 8-bit samples.
    /// </summary>
    public bool MisplacesTransfersWhileRead { get; private init; }

    /// <summary>The converter's step, where the driver cuts samples towards zero instead of rounding them.</summary>
    public float TruncatedStep { get; private init; }

    /// <summary>How a user gives the driver more buffers, if there is a way.</summary>
    public string? LargerBuffers { get; private init; }

    /// <summary>
    /// How far below its highest gain a first profile's limit stays: about 10 dB more than the lab guide's cables need.
    /// </summary>
    public double HeadroomDb { get; private init; } = 20;

    /// <summary>
    /// What its link to the computer carries without loss, where that is less than the driver offers.
    /// </summary>
    public double HighestRateHz { get; private init; } = double.PositiveInfinity;

    public static DriverTraits Of(string? driver) => Known.GetValueOrDefault(driver ?? "") ?? new(Debian(driver));

    private static string Debian(string? module) => $"install its module (on Debian, soapysdr-module-{module})";
}
