namespace Radio.Dsp.Synchronisation;

/// <summary>The latest samples of a stream, addressed by their place in it.</summary>
/// <param name="keptSamples">At least this many stay available behind the newest.</param>
internal sealed class SampleWindow(int keptSamples)
{
    private readonly Complex32[] _samples = new Complex32[6 * keptSamples];

    public long Start { get; private set; }

    public long End { get; private set; }

    /// <summary>Adds a block no longer than what is kept. After a jump, the samples before it are gone.</summary>
    public void Append(ReadOnlySpan<Complex32> block, long firstSample)
    {
        if (firstSample != End)
        {
            Start = End = firstSample;
        }

        if (End - Start + block.Length > _samples.Length)
        {
            Slice(End - keptSamples, keptSamples).CopyTo(_samples);
            Start = End - keptSamples;
        }

        block.CopyTo(_samples.AsSpan((int)(End - Start)));
        End += block.Length;
    }

    /// <summary>Mirrors the spectrum of the samples from one on.</summary>
    public void Conjugate(long firstSample)
    {
        Span<Complex32> samples = _samples.AsSpan((int)(firstSample - Start)..(int)(End - Start));
        Conjugation.Apply(samples, samples);
    }

    public bool Holds(long firstSample, int count) => firstSample >= Start && firstSample + count <= End;

    public ReadOnlySpan<Complex32> Slice(long firstSample, int count) =>
        _samples.AsSpan((int)(firstSample - Start), count);
}
