using Radio.Devices;
using Radio.Dsp;
using Radio.Dsp.Cancellation;
using Radio.Dsp.Ofdm;
using Radio.Dsp.Pipelines;
using Radio.Link.Frames;

namespace Radio.Link.Streaming;

/// <summary>The pipeline stages on either side of a station's own logic.</summary>
internal static class Stages
{
    /// <summary>Cuts the radio's stream into blocks. Zeros stand for the part of a block that was lost, and whole lost blocks are skipped.</summary>
    public static void Receive(IRadio radio, Pipe<ReceivedBlock> output, CancellationToken stopping)
    {
        Complex32[] buffer = new Complex32[ReceivedBlock.Length];
        ReceivedBlock? block = null;
        for (long next = 0; radio.Read(buffer.AsSpan((int)(next % buffer.Length)), stopping) is { Count: > 0 } read;)
        {
            ReadOnlySpan<Complex32> samples = buffer.AsSpan((int)(next % buffer.Length), read.Count);
            for (next = Math.Max(next, read.FirstSample); !samples.IsEmpty;)
            {
                int offset = (int)(next % ReceivedBlock.Length), count = Math.Min(samples.Length, ReceivedBlock.Length - offset);
                if (block is not null && block.FirstSample != next - offset)
                {
                    output.Send(block);
                    block = null;
                }

                block ??= Blank(output.Rent(), next - offset);
                block.AfterUnknownGap |= read.AfterUnknownGap;
                samples[..count].CopyTo(block.Samples.AsSpan(offset));
                samples = samples[count..];
                next += count;
                if (next % ReceivedBlock.Length == 0)
                {
                    output.Send(block);
                    block = null;
                }
            }
        }

        output.Complete();
    }

    /// <summary>Removes the station's own echo. In lock-step it waits for the samples that it needs, so one seed gives one result.</summary>
    public static void Cancel(RadioInfo radio, Pipe<ReceivedBlock> input, Pipe<OutgoingSamples> sent, Pipe<ReceivedBlock> output)
    {
        SelfInterferenceCanceller canceller = new(radio.SharedClock);
        long knownSamples = radio.LeadSamples;
        while (input.Receive() is ReceivedBlock raw)
        {
            long needed = raw.FirstSample + ReceivedBlock.Length + SelfInterferenceCanceller.LookaheadSamples;
            while ((sent.Backlog > 0 || (!radio.Paced && knownSamples < needed && raw.FirstSample <= knownSamples)) && sent.Receive() is OutgoingSamples frame)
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
            (clean.FirstSample, clean.AfterUnknownGap, clean.Canceller) = (raw.FirstSample, raw.AfterUnknownGap, canceller.Status);
            input.Return(raw);
            output.Send(clean);
        }

        output.Complete();
    }

    /// <summary>Turns frames into samples, for the radio and, where there is one, the canceller.</summary>
    public static void Modulate(FrameLayout layout, Pipe<OutgoingFrame> input, Pipe<OutgoingSamples> output, Pipe<OutgoingSamples>? canceller)
    {
        OfdmModulator modulator = new();
        for (long end = 0; input.Receive() is OutgoingFrame frame;)
        {
            OutgoingSamples samples = output.Rent();
            modulator.Modulate(frame.Grid, frame.Timing, samples.Buffer);
            long first = frame.Timing.FirstSample(layout.Symbols);
            input.Return(frame);
            samples.Skipped = (int)Math.Clamp(end - first, 0, layout.Samples - 1);
            samples.FirstSample = Math.Max(first, end);
            end = samples.FirstSample + samples.Samples.Length;
            if (canceller?.Rent() is OutgoingSamples copy)
            {
                samples.Buffer.CopyTo(copy.Buffer, 0);
                (copy.Skipped, copy.FirstSample) = (samples.Skipped, samples.FirstSample);
                canceller.Send(copy);
            }

            output.Send(samples);
        }
    }

    /// <summary>Starts with a lead's worth of silence, which is what lets a lock-step medium begin.</summary>
    public static void Transmit(IRadio radio, Pipe<OutgoingSamples> input, CancellationToken stopping)
    {
        Complex32[] silence = new Complex32[ReceivedBlock.Length];
        for (int first = 0; first < radio.Info.LeadSamples; first += silence.Length)
        {
            radio.Write(silence.AsSpan(0, Math.Min(silence.Length, radio.Info.LeadSamples - first)), first, stopping);
        }

        while (input.Receive() is OutgoingSamples frame)
        {
            radio.Write(frame.Samples, frame.FirstSample, stopping);
            input.Return(frame);
        }
    }

    private static ReceivedBlock Blank(ReceivedBlock block, long firstSample)
    {
        Array.Clear(block.Samples);
        (block.FirstSample, block.AfterUnknownGap) = (firstSample, false);
        return block;
    }
}
