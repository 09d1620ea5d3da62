using System.Globalization;
using Radio.Dsp;
using Radio.Hosting.Reporting;

namespace Radio.Lab.Replay;

/// <summary>Counts the frames that a replayed station finds, and writes its channel estimates as CSV.</summary>
internal sealed class ReplayObserver : IStationObserver
{
    private readonly TextWriter? _channels;
    private readonly Action<string> _onMessage;
    private readonly Lock _gate = new();
    private long _frames;

    public ReplayObserver(TextWriter? channels, Action<string> onMessage)
    {
        (_channels, _onMessage) = (channels, onMessage);
        channels?.Write("frame,link,subcarrier,re,im,snr_db\n");
    }

    public bool WantsSignals => _channels is not null;

    public bool WantsReport => false;

    public long Frames => Interlocked.Read(ref _frames);

    public void OnMessage(string message) => _onMessage(message);

    public void OnReport(StationReport report)
    {
    }

    public void OnFrame(in FrameMark frame) => Interlocked.Add(ref _frames, frame.Sent ? 0 : 1);

    public void OnSignals(SignalSnapshot signals)
    {
        lock (_gate)
        {
            foreach ((string link, Complex32[] response) in signals.Channels)
            {
                for (int i = 0, half = response.Length / 2; i < response.Length; i++)
                {
                    int subcarrier = i < half ? i - half : i - half + 1;
                    Complex32 h = response[i];
                    double snrDb = Decibels.FromPower(h.Power);
                    _channels?.Write(string.Create(
                        CultureInfo.InvariantCulture,
                        $"{signals.FrameNumber},{link},{subcarrier},{h.Re:G6},{h.Im:G6},{snrDb:F2}\n"));
                }
            }
        }
    }
}
