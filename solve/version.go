package solve

import "runtime/debug"

const release = "1.0.0"

// Version returns lambdaplan's version, with its commit if the build knew it.
func Version() string {
	version := release
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, setting := range info.Settings {
			if setting.Key == "vcs.revision" {
				version += "+" + setting.Value[:min(len(setting.Value), 12)]
			} else if setting.Key == "vcs.modified" && setting.Value == "true" {
				version += ".modified"
			}
		}
	}
	return version
}
