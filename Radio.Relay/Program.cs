using System.CommandLine;
using Radio.Hosting;
using Radio.Relay;

return EntryPoint.Start(() => EntryPoint.Run(RelayCommand.Define(new RootCommand(), laboratory: null), args));
