using System.Runtime.CompilerServices;
using Radio.Dsp.Coding.Kernels;

namespace Radio.Dsp.Coding;

/// <summary>How the decoding of one block ended.</summary>
/// <param name="Converged">
/// Whether the message fits every parity check. Short blocks can fit and be wrong, so add a CRC.
/// </param>
/// <param name="Iterations">The passes made over the parity checks.</param>
public readonly record struct LdpcOutcome(bool Converged, int Iterations);

/// <summary>A test, such as a CRC, that tells the decoder when its message is right.</summary>
internal interface IMessageCheck
{
    bool Accepts(ReadOnlySpan<byte> message);
}

/// <summary>
/// Decodes any <see cref="LdpcCode"/> by layered belief propagation in 8 bits, with the same result on every processor.
/// An instance holds working memory, so give each thread its own.
/// </summary>
public sealed class LdpcDecoder
{
    /// <summary>
    /// The scale of the input: an LLR is this many times ln(P(0) / P(1)), rounded and saturated. Overstated LLRs
    /// correct fewer errors, so give hard decisions as about ±24, not ±127.
    /// </summary>
    public const int StepsPerNat = 6;

    /// <summary>
    /// The iterations without progress after which a block is given up. Fewer save time on hopeless blocks and lose
    /// slow ones. A short block's progress is erratic, and waiting for it costs little.
    /// </summary>
    private const int LongBlockPatience = 4, ShortBlockPatience = 12;
    private const int LeastLongLifting = 128;

    /// <summary>Confidence must grow by one part in this to count as progress, since it also drifts.</summary>
    private const int ProgressDivisor = 64;

    /// <summary>
    /// A block is close to a codeword, and worth the time of a full test, when at most one check of a row in 16 fails,
    /// plus two for small liftings.
    /// </summary>
    private const int CloseDivisor = 16, CloseAllowance = 2;

    /// <summary>A block that is close for this many iterations is taken to be in a trapping set.</summary>
    private const int TrappedIterations = 3;

    private readonly LayeredDecoder _layers;

    /// <summary>Makes a decoder that uses the widest vectors that the processor has.</summary>
    public LdpcDecoder()
        : this(LayeredDecoder.FastestPath)
    {
    }

    internal LdpcDecoder(VectorPath path) => _layers = LayeredDecoder.Create(path);

    /// <summary>Decodes one block. Stops as soon as it converges or ceases to make progress.</summary>
    /// <param name="code">The code.</param>
    /// <param name="llrs">
    /// One for each coded bit. Positive means 0, zero means unknown; see <see cref="StepsPerNat"/>.
    /// </param>
    /// <param name="message">
    /// Exactly <see cref="LdpcCode.MessageBits"/> / 8 bytes. Receives the best guess, converged or not.
    /// </param>
    /// <param name="maxIterations">At least 1. Little is gained above 30.</param>
    /// <exception cref="ArgumentException">A span does not fit the code, or no iteration is allowed.</exception>
    public LdpcOutcome Decode(in LdpcCode code, ReadOnlySpan<sbyte> llrs, Span<byte> message, int maxIterations) =>
        Decode(code, llrs, message, maxIterations, check: null);

    /// <summary>With a check, converged means that it accepted the message, often before the parity settles.</summary>
    [MethodImpl(Hot.Kernel)]
    internal LdpcOutcome Decode(
        in LdpcCode code, ReadOnlySpan<sbyte> llrs, Span<byte> message, int maxIterations, IMessageCheck? check)
    {
        Load(code, llrs, message, maxIterations);
        int patience = code.Lifting >= LeastLongLifting ? LongBlockPatience : ShortBlockPatience;
        int stalled = 0, best = 0, trapped = 0;
        for (int iteration = 1; ; iteration++)
        {
            // Half the checks fail by chance. While over a third do, only growing confidence shows progress.
            int failing = _layers.Iterate();
            if (3 * failing > code.Lifting)
            {
                int confidence = _layers.Confidence();
                bool progressed = confidence > best + (best / ProgressDivisor);
                best = progressed ? confidence : best;
                stalled = progressed ? 0 : stalled + 1;
            }

            bool last = iteration == maxIterations || stalled == patience;
            bool close = failing <= (code.Lifting / CloseDivisor) + CloseAllowance;
            if (!last && !close)
            {
                continue;
            }

            bool converged = check is null && _layers.SatisfiesChecks();
            if (converged || last || check is not null)
            {
                _layers.Decide(message);
                converged = check?.Accepts(message) ?? converged;
            }

            if (converged || last)
            {
                return new(converged, iteration);
            }

            // The last few wrong bits can outvote saturated replies for ever. More range removes that error floor.
            if (close && ++trapped == TrappedIterations)
            {
                _layers.Halve();
            }
        }
    }

    /// <summary>Decodes with no early stop, which is how decoders' speeds are compared.</summary>
    internal LdpcOutcome DecodeFixed(in LdpcCode code, ReadOnlySpan<sbyte> llrs, Span<byte> message, int iterations)
    {
        Load(code, llrs, message, iterations);
        for (int i = 0; i < iterations; i++)
        {
            _layers.Iterate();
        }

        _layers.Decide(message);
        return new(_layers.SatisfiesChecks(), iterations);
    }

    private void Load(in LdpcCode code, ReadOnlySpan<sbyte> llrs, Span<byte> message, int maxIterations)
    {
        code.RequireMessage(message.Length);
        ArgumentOutOfRangeException.ThrowIfLessThan(llrs.Length, code.CodedBits, nameof(llrs));
        ArgumentOutOfRangeException.ThrowIfLessThan(maxIterations, 1);
        _layers.Load(code, llrs[..code.CodedBits]);
    }
}
