using Radio.Devices;
using Radio.Dsp;
using Radio.Dsp.Pipelines;
using Radio.Link.Frames;

namespace Radio.Hosting.Streaming;

/// <summary>A thread for each stage, so that a board is served while the logic works.</summary>
internal sealed class ThreadedStages : IStages
{
    private const int FramesInFlight = 16;
    private const int BlocksInFlight = 32;
    private const int CancelledBlocksInFlight = 8;

    private readonly IRadio _radio;
    private readonly Pipeline _pipeline;
    private readonly Pipe<ReceivedBlock> _received;
    private readonly Pipe<ReceivedBlock> _input;
    private readonly Pipe<OutgoingFrame> _frames;

    public ThreadedStages(IRadio radio, FrameLayout layout, EchoStage? echo, CancellationToken cancellation)
    {
        _radio = radio;
        _pipeline = new Pipeline(cancellation);
        RadioInfo info = radio.Info;

        // A board's receiver takes each buffer as soon as it is free. Any other can wait to be woken for many.
        int blocks = BlocksInFlight + (info.Paced ? 2 * info.LeadSamples / ReceivedBlock.Length : 0);
        _received = _pipeline.Pipe(blocks, () => new ReceivedBlock(), refill: info.Paced ? 1 : blocks / 2);
        _input = _received;
        _pipeline.Add("receive", ReceiveBlocks);

        Action<ReadOnlySpan<Complex32>, long>? tellCanceller = null;
        if (echo is not null)
        {
            int sentFrames = FramesInFlight + (info.LeadSamples / layout.Samples);
            Pipe<SentSamples> sent = _pipeline.Pipe(sentFrames, () => new SentSamples(layout));
            tellCanceller = (samples, firstSample) => sent.Send(sent.Rent().Keep(samples, firstSample));
            _input = _pipeline.Pipe(CancelledBlocksInFlight, () => new ReceivedBlock());
            _pipeline.Add("cancel", () => CancelEchoes(echo, sent));
        }

        // What a driver has no room for waits here: the lead, and up to two more that a board's slips have added.
        int waitingFrames = info.Paced ? 3 * info.LeadSamples / layout.Samples : 0;
        _frames = _pipeline.Pipe(FramesInFlight + waitingFrames, () => new OutgoingFrame(layout));
        _pipeline.Add("transmit", () => TransmitFrames(new FrameWriter(radio, layout, tellCanceller)));
    }

    public int Backlog => _received.Backlog;

    public bool IsTransmitterFull => _frames.IsFull;

    public void Run(Action logic) => _pipeline.Run(logic);

    public ReceivedBlock? Receive() => _input.Receive();

    public void Return(ReceivedBlock block) => _input.Return(block);

    public OutgoingFrame RentFrame() => _frames.Rent();

    public void Send(OutgoingFrame frame) => _frames.Send(frame);

    public void Dispose() => _pipeline.Dispose();

    private void ReceiveBlocks()
    {
        BlockReader reader = new(_radio);
        for (ReceivedBlock block = _received.Rent(); reader.Read(block, _pipeline.Stopping); block = _received.Rent())
        {
            _received.Send(block);
        }

        _received.Complete();
    }

    // In lock-step it waits for the samples that it needs, so one seed gives one result.
    private void CancelEchoes(EchoStage echo, Pipe<SentSamples> sent)
    {
        long knownSamples = _radio.Info.LeadSamples;
        while (_received.Receive() is ReceivedBlock raw)
        {
            long needed = EchoStage.NeededFor(raw);
            bool MustWait() => !_radio.Info.Paced && knownSamples < needed && raw.FirstSample <= knownSamples;
            while ((sent.Backlog > 0 || MustWait()) && sent.Receive() is SentSamples frame)
            {
                echo.Sent(frame.Samples, frame.FirstSample);
                knownSamples = frame.FirstSample + frame.Samples.Length;
                sent.Return(frame);
            }

            ReceivedBlock clean = _input.Rent();
            raw.Samples.CopyTo(clean.Samples, 0);
            clean.FirstSample = raw.FirstSample;
            clean.AfterUnknownGap = raw.AfterUnknownGap;
            echo.Cancel(clean);
            _received.Return(raw);
            _input.Send(clean);
        }

        _input.Complete();
    }

    private void TransmitFrames(FrameWriter writer)
    {
        writer.Start(_pipeline.Stopping);
        while (_frames.Receive() is OutgoingFrame frame)
        {
            long firstSample = writer.Modulate(frame);
            _frames.Return(frame);
            writer.Write(firstSample, _pipeline.Stopping);
        }
    }
}
