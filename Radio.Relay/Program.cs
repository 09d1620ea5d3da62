using System.CommandLine;
using Radio.Link.Hosting;
using Radio.Relay;

return EntryPoint.Start(() => EntryPoint.Run(RelayCommand.Define(new RootCommand(), laboratory: null), args));
