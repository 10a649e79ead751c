# make install, and the Debian package.

.PHONY: install deb
install: all $(filter mpi,$(MAKECMDGOALS)) ## install under PREFIX (/usr/local), within DESTDIR
	install -Dm755 $(BUILD)/eigenserve $(DESTDIR)$(PREFIX)/bin/eigenserve
	$(if $(filter mpi,$(MAKECMDGOALS)),install -Dm755 $(BUILD)/eigenserve-mpi $(DESTDIR)$(PREFIX)/bin/eigenserve-mpi)
	install -Dm644 $(BUILD)/libeigenserve.a $(DESTDIR)$(PREFIX)/lib/libeigenserve.a
	install -Dm644 core/eigenserve.h $(DESTDIR)$(PREFIX)/include/eigenserve.h
	install -Dm644 docs/eigenserve.1 $(DESTDIR)$(PREFIX)/share/man/man1/eigenserve.1
	install -d $(DESTDIR)$(PREFIX)/lib/pkgconfig
	sed 's|@PREFIX@|$(PREFIX)|; s|@VERSION@|$(VERSION)|; s|@LIBS@|$(CORE_LIBS)|' server/package/eigenserve.pc.in \
		> $(DESTDIR)$(PREFIX)/lib/pkgconfig/eigenserve.pc

PACKAGES += $(if $(filter deb,$(MAKECMDGOALS)),dpkg-dev)
STAGE = $(abspath $(BUILD))/deb/debian/eigenserve

deb: all ## build build/eigenserve_VERSION_ARCH.deb, with a systemd unit
	rm -rf $(BUILD)/deb
	+$(MAKE) install PREFIX=/usr DESTDIR=$(STAGE)
	strip $(STAGE)/usr/bin/eigenserve
	strip --strip-debug $(STAGE)/usr/lib/libeigenserve.a
	gzip -9n $(STAGE)/usr/share/man/man1/eigenserve.1
	install -Dm644 server/package/eigenserve.service $(STAGE)/usr/lib/systemd/system/eigenserve.service
	install -Dm644 -t $(STAGE)/usr/share/doc/eigenserve README.md docs/*.md openapi.yaml
	sed "s/@VERSION@/$(VERSION)/; s/@DATE@/$$(date -Ru $(SOURCE_DATE_EPOCH:%=-d @%))/" server/package/changelog.in | \
		gzip -9n > $(STAGE)/usr/share/doc/eigenserve/changelog.gz
	install -Dm755 -t $(STAGE)/DEBIAN server/package/postinst server/package/prerm
	cd $(BUILD)/deb && printf 'Source: eigenserve\n\nPackage: eigenserve\nArchitecture: any\n' > debian/control && \
		depends=$$(dpkg-shlibdeps -O $(STAGE)/usr/bin/eigenserve | sed 's/^shlibs:Depends=//') && [ -n "$$depends" ] && \
		sed "s/@VERSION@/$(VERSION)/; s/@ARCH@/$$(dpkg --print-architecture)/; s/@DEPENDS@/$$depends/" \
			$(CURDIR)/server/package/control.in > $(STAGE)/DEBIAN/control
	dpkg-deb --root-owner-group --build $(STAGE) $(BUILD)
