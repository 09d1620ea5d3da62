namespace Radio.Dsp.Cancellation;

/// <summary>Decides when to search for the echo and on which block, so that no block costs much and a long absence costs little.</summary>
internal sealed class EchoFinder(TransmitHistory history, int leastDelay, int mostDelay)
{
    private const int StepsPerBlock = 4;

    /// <summary>Counted from the station's first transmission; long enough for its echo to return over the longest delay.</summary>
    private const int EagerBlocks = 384;

    /// <summary>Blocks of rest earned by each step once the eager start is over. A prime, so that no frame length hides the bursts.</summary>
    private const int RestBlocksPerStep = 13;

    private const int MostRestBlocks = 211;

    private readonly DelaySearch search = new(history);
    private readonly Complex32[] loudest = new Complex32[DelaySearch.BlockSamples];
    private (long First, int Length, double Energy) loudestBlock;
    private int blocks;
    private int restBlocks;
    private bool takeLoudest;

    /// <summary>Forgets the blocks seen so far, and searches eagerly again.</summary>
    public void Restart()
    {
        search.Stop();
        (blocks, restBlocks, loudestBlock) = (0, 0, default);
    }

    /// <summary>Takes the next block, and returns the echo's delay if a search has just found it.</summary>
    public long? Offer(ReadOnlySpan<Complex32> received, long firstSample, double energy)
    {
        blocks = blocks == 0 ? 0 : Math.Min(blocks + 1, EagerBlocks);
        if (energy > loudestBlock.Energy)
        {
            received.CopyTo(loudest);
            loudestBlock = (firstSample, received.Length, energy);
        }

        if (!search.Running)
        {
            if (restBlocks > 0)
            {
                restBlocks--;
                return null;
            }

            // The loudest block holds our burst, unless a far station is louder than the echo: so take turns.
            takeLoudest = !takeLoudest && loudestBlock.Length > 0;
            long first = takeLoudest ? loudestBlock.First : firstSample;
            ReadOnlySpan<Complex32> block = takeLoudest ? loudest.AsSpan(0, loudestBlock.Length) : received;
            search.Start(block, first, leastDelay, Math.Min(mostDelay, first + block.Length));
            loudestBlock = takeLoudest ? default : loudestBlock;
        }

        for (int step = 0; step < StepsPerBlock && search.Running; step++)
        {
            if (search.Step())
            {
                blocks = Math.Max(blocks, 1);
                restBlocks = blocks < EagerBlocks ? 0 : Math.Min(restBlocks + RestBlocksPerStep, MostRestBlocks);
            }
        }

        return !search.Running && search.Found && search.Unique ? search.Delay : null;
    }
}
