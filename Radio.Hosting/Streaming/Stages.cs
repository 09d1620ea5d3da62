using Radio.Devices;
using Radio.Dsp;
using Radio.Dsp.Cancellation;
using Radio.Dsp.Ofdm;
using Radio.Dsp.Pipelines;
using Radio.Dsp.Synchronisation;
using Radio.Link.Frames;

namespace Radio.Hosting.Streaming;

/// <summary>The pipeline stages on either side of a station's own logic.</summary>
internal static class Stages
{
    /// <summary>
    /// Cuts the radio's stream into blocks. Zeros stand for the part of a block that was lost, and whole lost blocks
    /// are skipped.
    /// </summary>
    public static void Receive(IRadio radio, Pipe<ReceivedBlock> output, CancellationToken stopping)
    {
        Complex32[] afterGap = new Complex32[ReceivedBlock.Length];
        BlockFiller blocks = new(output);
        while (radio.Read(blocks.Room, stopping) is { Count: > 0 } read)
        {
            if (read.FirstSample <= blocks.Position)
            {
                blocks.Advance(read.Count, read.AfterUnknownGap);
                continue;
            }

            Span<Complex32> samples = afterGap.AsSpan(0, read.Count);
            blocks.Room[..read.Count].CopyTo(samples);
            blocks.SkipTo(read.FirstSample);
            for (int count; !samples.IsEmpty; samples = samples[count..])
            {
                count = Math.Min(samples.Length, blocks.Room.Length);
                samples[..count].CopyTo(blocks.Room);
                blocks.Advance(count, read.AfterUnknownGap);
            }
        }

        output.Complete();
    }

    /// <summary>
    /// Removes the station's own echo. In lock-step it waits for the samples that it needs, so one seed gives one
    /// result.
    /// </summary>
    public static void Cancel(
        RadioInfo radio, bool modelsLeak, Pipe<ReceivedBlock> input, Pipe<SentSamples> sent, Pipe<ReceivedBlock> output)
    {
        SelfInterferenceCanceller canceller = new(radio.SharedClock, modelsLeak);
        long knownSamples = radio.LeadSamples;
        while (input.Receive() is ReceivedBlock raw)
        {
            long needed = raw.FirstSample + ReceivedBlock.Length + SelfInterferenceCanceller.LookaheadSamples;
            bool MustWait() => !radio.Paced && knownSamples < needed && raw.FirstSample <= knownSamples;
            while ((sent.Backlog > 0 || MustWait()) && sent.Receive() is SentSamples frame)
            {
                canceller.Sent(frame.Samples, frame.FirstSample);
                knownSamples = frame.FirstSample + frame.Samples.Length;
                sent.Return(frame);
            }

            if (raw.AfterUnknownGap)
            {
                canceller.Reacquire();
            }

            ReceivedBlock clean = output.Rent();
            raw.Samples.CopyTo(clean.Samples, 0);
            canceller.Cancel(clean.Samples, raw.FirstSample);
            clean.FirstSample = raw.FirstSample;
            clean.AfterUnknownGap = raw.AfterUnknownGap;
            clean.Canceller = canceller.Status;
            input.Return(raw);
            output.Send(clean);
        }

        output.Complete();
    }

    /// <summary>
    /// Turns frames into samples, for the radio and, where there is one, the canceller. It starts with a lead's worth
    /// of silence, which is what lets a lock-step medium begin.
    /// </summary>
    public static void Transmit(
        IRadio radio,
        FrameLayout layout,
        Pipe<OutgoingFrame> input,
        Pipe<SentSamples>? canceller,
        CancellationToken stopping)
    {
        Complex32[] buffer = new Complex32[layout.Samples];
        for (int first = 0; first < radio.Info.LeadSamples; first += buffer.Length)
        {
            radio.Write(buffer.AsSpan(0, Math.Min(buffer.Length, radio.Info.LeadSamples - first)), first, stopping);
        }

        OfdmModulator modulator = new(layout.Numerology);
        for (long end = radio.Info.LeadSamples; input.Receive() is OutgoingFrame frame;)
        {
            modulator.Modulate(frame.Grid, frame.Timing, buffer);
            if (frame.Mirrored)
            {
                Conjugation.Apply(buffer, buffer);
            }

            long first = frame.Timing.FirstSample(layout.Symbols, layout.Numerology);
            input.Return(frame);

            // A clock that runs fast makes a frame overlap the one before by a sample or two of its first prefix.
            ReadOnlySpan<Complex32> samples = buffer.AsSpan((int)Math.Clamp(end - first, 0, buffer.Length - 1));
            first = Math.Max(first, end);
            end = first + samples.Length;
            if (canceller?.Rent() is SentSamples copy)
            {
                copy.Keep(samples, first);
                canceller.Send(copy);
            }

            radio.Write(samples, first, stopping);
        }
    }

    /// <summary>
    /// Fills blocks whose first samples are multiples of their length, and sends each when it is full.
    /// </summary>
    private sealed class BlockFiller(Pipe<ReceivedBlock> output)
    {
        private ReceivedBlock _block = output.Rent();

        public long Position { get; private set; }

        public Span<Complex32> Room => _block.Samples.AsSpan((int)(Position - _block.FirstSample));

        public void Advance(int count, bool afterUnknownGap)
        {
            _block.AfterUnknownGap |= afterUnknownGap;
            Position += count;
            if (Room.IsEmpty)
            {
                StartBlock();
            }
        }

        public void SkipTo(long position)
        {
            Room.Clear();
            Position = position;
            if (position >= _block.FirstSample + ReceivedBlock.Length)
            {
                StartBlock();
                Array.Clear(_block.Samples);
            }
        }

        private void StartBlock()
        {
            output.Send(_block);
            _block = output.Rent();
            _block.FirstSample = Position - (Position % ReceivedBlock.Length);
            _block.AfterUnknownGap = false;
        }
    }
}
