using Radio.Dsp;
using Radio.Dsp.Estimation;
using Radio.Dsp.Ofdm;
using Radio.Dsp.Synchronisation;
using Radio.Hosting.Streaming;
using Radio.Link.Control;
using Radio.Link.Frames;
using Radio.Theory;

namespace Radio.Relay.Uplink;

/// <summary>Looks for the sync symbols of nodes whose frames have jumped, beneath the other node's data.</summary>
internal sealed class JumpFinder(StationRuntime runtime, PerNode<NodeTrack> nodes)
{
    // A displaced frame raises the noise by its whole SNR. Fading and the estimate's scatter do not reach 6 dB.
    private const float SuspectFactor = 4;

    // Looking ahead delays a downlink frame, which may use up this share of the lead.
    private const double MostShareOfLead = 0.25;

    private readonly SyncCorrelator _correlator =
        new(runtime.Layout.Numerology, runtime.Layout.Samples + runtime.Layout.SymbolSamples);

    private readonly Cells _expectedSync = new(Numerology.UsedSubcarriers);

    /// <summary>A slot's headers, and room for them to be about eight symbols late.</summary>
    public int LookAheadSamples => (Layout.FirstDataRow + 8) * Layout.SymbolSamples;

    private FrameLayout Layout => runtime.Layout;

    public static bool EndsInNoise(NoiseProfile noise) => noise.Symbols is [.., > SuspectFactor, > SuspectFactor];

    /// <summary>
    /// Whether the last slot's noise looks as if a node had jumped within it, and there is time to check.
    /// </summary>
    public bool MayHaveBegun(NoiseProfile noise) =>
        EndsInNoise(noise)
        && LookAheadSamples + ReceivedBlock.Length <= MostShareOfLead * runtime.Radio.LeadSamples;

    /// <param name="slot">The slot.</param>
    /// <param name="firstSample">Its start.</param>
    /// <param name="samples">How much of it to search.</param>
    /// <param name="carrierSubcarriers">The carrier that the nodes meet.</param>
    /// <param name="onlyMissed">Its headers have been read, so only nodes that were missed need looking for.</param>
    public void Look(long slot, long firstSample, int samples, int carrierSubcarriers, bool onlyMissed)
    {
        double? Find(NodeTrack node)
        {
            bool wasSending =
                node.IsLocked && node.Header.Content != FrameContent.HeaderOnly && node.Uplink.HasEstimate;
            if (Layout.Air.AssumesStillChannel || !wasSending || (onlyMissed && node.Content is not null))
            {
                return null;
            }

            // A symbol's worth before the slot too, for a sync symbol that lies across its start.
            long first = Math.Max(firstSample - Layout.SymbolSamples, runtime.Window.Start);
            ReadOnlySpan<Complex32> span = runtime.Window.Slice(first, (int)(firstSample + samples - first));
            CellMath.Multiply(References.Sync(node.Node), node.Uplink.Tracker.Shape, _expectedSync);
            double? found = _correlator.Find(span, _expectedSync, carrierSubcarriers) + (first - firstSample);
            return found is double place && node.IsOutOfPlace(slot, place) ? place : null;
        }

        PerNode<double?> places = new(Find(nodes.A), Find(nodes.B));
        foreach (Station node in Stations.Nodes)
        {
            if (places[node] is double place)
            {
                nodes[node].HearDisplacedSync(slot, place, withPeer: places[node.Peer()] is not null);
            }
        }
    }
}
