namespace Radio.Dsp.Cancellation;

/// <summary>
/// Decides when to search for the echo and on which block, so that no block costs much and a long absence costs little.
/// </summary>
internal sealed class EchoFinder(TransmitHistory history, int leastDelay, int mostDelay)
{
    private const int StepsPerBlock = 4;

    /// <summary>
    /// Counted from the station's first transmission; long enough for its echo to return over the longest delay.
    /// </summary>
    private const int EagerBlocks = 384;

    /// <summary>
    /// Blocks of rest earned by each step once the eager start is over. A prime, so that no frame length hides the
    /// bursts.
    /// </summary>
    private const int RestBlocksPerStep = 13;

    private const int MostRestBlocks = 211;

    private readonly DelaySearch _search = new(history);
    private readonly Complex32[] _loudest = new Complex32[DelaySearch.BlockSamples];
    private (long First, int Length, double Energy) _loudestBlock;
    private int _blocks;
    private int _restBlocks;
    private bool _takeLoudest;

    /// <summary>Forgets the blocks seen so far, and searches eagerly again.</summary>
    public void Restart()
    {
        _search.Stop();
        _blocks = 0;
        _restBlocks = 0;
        _loudestBlock = default;
    }

    /// <summary>Takes the next block, and returns the echo's delay if a search has just found it.</summary>
    public long? Offer(ReadOnlySpan<Complex32> received, long firstSample, double energy)
    {
        _blocks = _blocks == 0 ? 0 : Math.Min(_blocks + 1, EagerBlocks);
        if (energy > _loudestBlock.Energy)
        {
            received.CopyTo(_loudest);
            _loudestBlock = (firstSample, received.Length, energy);
        }

        if (!_search.Running)
        {
            if (_restBlocks > 0)
            {
                _restBlocks--;
                return null;
            }

            // The loudest block holds our burst, unless a far station is louder than the echo: so take turns.
            _takeLoudest = !_takeLoudest && _loudestBlock.Length > 0;
            long first = _takeLoudest ? _loudestBlock.First : firstSample;
            ReadOnlySpan<Complex32> block = _takeLoudest ? _loudest.AsSpan(0, _loudestBlock.Length) : received;
            _search.Start(block, first, leastDelay, Math.Min(mostDelay, first + block.Length));
            _loudestBlock = _takeLoudest ? default : _loudestBlock;
        }

        for (int step = 0; step < StepsPerBlock && _search.Running; step++)
        {
            if (_search.Step())
            {
                _blocks = Math.Max(_blocks, 1);
                _restBlocks = _blocks < EagerBlocks ? 0 : Math.Min(_restBlocks + RestBlocksPerStep, MostRestBlocks);
            }
        }

        return !_search.Running && _search.Found && _search.Unique ? _search.Delay : null;
    }
}
