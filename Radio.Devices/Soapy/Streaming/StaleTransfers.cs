using System.IO.Hashing;
using System.Runtime.InteropServices;
using Radio.Dsp;

namespace Radio.Devices.Soapy.Streaming;

/// <summary>
/// Spots a transfer that a driver hands out a second time. SoapyHackRF does that, with no error, when a transfer arrives
/// in the moment for which a read holds another. Noise never repeats, and old frames would mislead a station more than a gap does.
/// </summary>
/// <param name="buffers">The number of transfers in the driver's ring.</param>
internal sealed class StaleTransfers(int buffers)
{
    private const int ComparedSamples = 512;

    private readonly ulong[] _fingerprints = new ulong[buffers];
    private int _oldest;

    public bool IsStale(ReadOnlySpan<Complex32> transfer)
    {
        if (transfer.Length < ComparedSamples || buffers == 0)
        {
            return false;
        }

        // A converter with no signal to speak of may well give the same samples in every transfer.
        ReadOnlySpan<Complex32> compared = transfer[..ComparedSamples];
        ulong fingerprint = XxHash3.HashToUInt64(MemoryMarshal.AsBytes(compared));
        bool stale = _fingerprints.Contains(fingerprint) && compared.Count(compared[0]) < ComparedSamples / 2;
        _fingerprints[_oldest] = fingerprint;
        _oldest = (_oldest + 1) % buffers;
        return stale;
    }
}
