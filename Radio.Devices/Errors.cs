namespace Radio.Devices;

/// <summary>Bad input from the user: exit code 2. The message names the cause and the cure in a line or two.</summary>
internal sealed class BadInputException(string message, Exception? cause = null) : Exception(message, cause);

/// <summary>
/// A run that could not go on: exit code 1. The message names the cause and the cure in a line or two.
/// </summary>
internal sealed class RunFailedException(string message, Exception? cause = null) : Exception(message, cause);
