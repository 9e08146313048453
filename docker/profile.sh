# The base starts Jupyter through `su -l`, which drops ENV and reads /etc/profile.d.
export GOROOT=/usr/local/go PATH=/usr/local/go/bin:$PATH
export SPHEREMC_ECHARTS=/usr/local/share/spheremc/static/echarts.min.js
export SPHEREMC_ECHARTS_URL=/static/echarts.min.js

# GoNB runs `go get` for every cell. It must make do with the modules in the
# image, whose checksums were verified when it was built.
export GOPROXY=off GOSUMDB=off

export LANG=C.UTF-8
