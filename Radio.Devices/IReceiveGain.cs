namespace Radio.Devices;

/// <summary>The analogue gain in front of a receiver's converter. Used only from the thread that reads.</summary>
internal interface IReceiveGain
{
    double MinimumDb { get; }

    double MaximumDb { get; }

    /// <summary>Sets the gain; reading gives the step that the board took.</summary>
    double GainDb { get; set; }
}
