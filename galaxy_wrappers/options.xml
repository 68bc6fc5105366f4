<macros>
    <!-- Generated from the settings dataclasses by: make galaxy-options -->
    <xml name="species_choices">
        <option value="human" selected="true">Human</option>
        <option value="mouse-c57bl6">Mouse, C57BL/6</option>
        <option value="mouse-balbc">Mouse, BALB/c</option>
        <option value="macaque">Rhesus macaque</option>
        <option value="cynomolgus">Cynomolgus macaque (starting set)</option>
        <option value="rat">Rat (starting set)</option>
        <option value="rabbit">Rabbit (starting set)</option>
        <option value="alpaca">Alpaca (starting set, heavy chain only)</option>
    </xml>
    <xml name="reads_options">
        <param argument="--subject" type="text" value="" label="Use only the records with this subject_id">
            <expand macro="quoted_text" />
        </param>
        <param argument="--mask-5prime" type="integer" min="0" max="200" value="0" label="Ignore this many V bases at the start of each read, such as a primer" />
        <param argument="--productive-only" type="boolean" truevalue="--productive-only" falsevalue="" checked="false" label="Leave out reads with a stop codon or a frameshift" />
        <repeat name="masks" title="Choice of masks" help="To mask the end of each read, or to turn an automatic mask off." max="1">
            <param argument="--mask-3prime" type="integer" min="0" max="200" value="0" label="Ignore this many V or J bases at the end of each read, such as a primer" />
            <param argument="--no-5prime-mask" type="boolean" truevalue="--no-5prime-mask" falsevalue="" checked="false" label="Use the first V bases even if they look like a primer" />
            <param argument="--no-3prime-mask" type="boolean" truevalue="--no-3prime-mask" falsevalue="" checked="false" label="Use the last J bases even if they look like a primer" />
            <param argument="--no-lower-case-mask" type="boolean" truevalue="--no-lower-case-mask" falsevalue="" checked="false" label="Use lower-case stretches of a read, which are otherwise taken to be filled in from a germline" />
            <param argument="--no-join-mask" type="boolean" truevalue="--no-join-mask" falsevalue="" checked="false" label="Use the bases next to a break where two pieces of a read were joined" />
            <param argument="--no-window-mask" type="boolean" truevalue="--no-window-mask" falsevalue="" checked="false" label="Use a stretch of V even if it has many errors in every gene" />
            <param argument="--min-quality" type="integer" min="0" max="93" value="20" label="Ignore bases with a Phred score below this; 0 uses them all" />
            <param argument="--from-relative" type="boolean" truevalue="--from-relative" falsevalue="" checked="false" label="The reads are of a relative of the chosen species, so find their own genes" />
            <param argument="--no-drafts" type="boolean" truevalue="--no-drafts" falsevalue="" checked="false" label="Use the reference as it is, even where the subject's genes are far from it" />
        </repeat>
    </xml>
    <token name="@READS_OPTIONS@">
        --subject=$shlex.quote(str($options.subject))
        --mask-5prime='$options.mask_5prime'
        $options.productive_only
        #for $choice in $options.masks
            --mask-3prime='$choice.mask_3prime'
            $choice.no_5prime_mask
            $choice.no_3prime_mask
            $choice.no_lower_case_mask
            $choice.no_join_mask
            $choice.no_window_mask
            --min-quality='$choice.min_quality'
            $choice.from_relative
            $choice.no_drafts
        #end for
    </token>
    <xml name="prune_options">
        <param argument="--group-snps" type="integer" min="1" value="6" label="Alleles that differ by fewer SNPs than this form a group" />
        <param argument="--single-linkage" type="boolean" truevalue="--single-linkage" falsevalue="" checked="false" label="Chain alleles into groups, instead of grouping around the most common" />
        <param argument="--min-prevalence" type="float" min="0" max="1" value="0.0005" label="Smallest share of a locus's reads for an allele to be kept" />
    </xml>
    <token name="@PRUNE_OPTIONS@">
        --group-snps='$options.group_snps'
        $options.single_linkage
        --min-prevalence='$options.min_prevalence'
    </token>
    <xml name="clones_options">
        <param argument="--junction-distance" type="float" min="0" max="0.5" value="0.15" label="Largest share of junction bases that may differ within a clone" />
    </xml>
    <token name="@CLONES_OPTIONS@">
        --junction-distance='$options.junction_distance'
    </token>
    <xml name="bins_options">
        <param argument="--excluded-fraction" type="float" min="0" max="0.5" value="0.01" label="Share of reads left out at each end for being too short" />
        <param argument="--max-mutations" type="integer" min="2" max="60" value="17" label="Most V mutations in a read that is counted" />
    </xml>
    <token name="@BINS_OPTIONS@">
        --excluded-fraction='$options.excluded_fraction'
        --max-mutations='$options.max_mutations'
    </token>
    <xml name="calls_options">
        <param argument="--max-snps" type="integer" min="1" max="30" value="8" label="Most SNPs between a new allele and its template" />
        <param argument="--window" type="integer" min="3" max="40" value="10" label="Number of bins in a fit, from the step on" />
        <param argument="--centred-window" type="boolean" truevalue="--centred-window" falsevalue="" checked="false" label="Centre those bins on the step instead" />
        <param argument="--min-total" type="integer" min="0" value="150" label="Fewest reads that must cover a position" />
        <param argument="--min-mutated" type="integer" min="0" value="30" label="Fewest reads that must be mutated at a position" />
        <param argument="--min-mutated-in-bin" type="integer" min="0" value="7" label="Fewest mutated reads in the bin of the step" />
        <param argument="--min-one-piece-error" type="float" min="0" value="1.95" label="Smallest mean squared error of the fit with one line" />
        <param argument="--max-two-piece-error" type="float" min="0" value="4.5" label="Largest mean squared error of the fit with two lines" />
        <param argument="--waiver-ratio" type="float" min="0" value="4.25" label="Ratio of those two errors above which the second has no limit" />
        <param argument="--min-ratio" type="float" min="0" value="2.25" label="Smallest such ratio at any of an allele's positions" />
        <param argument="--min-mean-ratio" type="float" min="0" value="2.75" label="Smallest mean of that ratio over an allele's positions" />
        <param argument="--intercept-sigmas" type="float" min="0" value="1.5" label="Standard deviations by which the upper line's intercept may differ from its mean" />
        <param argument="--jump-sigmas-one" type="float" min="0" value="2.25" label="Smallest step for 1 SNP, in standard deviations" />
        <param argument="--jump-sigmas-few" type="float" min="0" value="2.5" label="Smallest step for 2 or 3 SNPs, in standard deviations" />
        <param argument="--jump-sigmas-many" type="float" min="0" value="3.5" label="Smallest step for more SNPs, in standard deviations" />
        <param argument="--jump-slope-factor" type="float" min="0" value="2.5" label="Fractional excess of the step's slope over the slopes of both lines" />
        <param argument="--compatible-sigmas" type="float" min="0" value="4.5" label="Standard deviations by which the steps at two positions of one allele may differ" />
        <param argument="--compare-totals" type="boolean" truevalue="--compare-totals" falsevalue="" checked="false" label="Compare the steps in the bins' totals, instead of in the mutated share" />
    </xml>
    <token name="@CALLS_OPTIONS@">
        --max-snps='$options.max_snps'
        --window='$options.window'
        $options.centred_window
        --min-total='$options.min_total'
        --min-mutated='$options.min_mutated'
        --min-mutated-in-bin='$options.min_mutated_in_bin'
        --min-one-piece-error='$options.min_one_piece_error'
        --max-two-piece-error='$options.max_two_piece_error'
        --waiver-ratio='$options.waiver_ratio'
        --min-ratio='$options.min_ratio'
        --min-mean-ratio='$options.min_mean_ratio'
        --intercept-sigmas='$options.intercept_sigmas'
        --jump-sigmas-one='$options.jump_sigmas_one'
        --jump-sigmas-few='$options.jump_sigmas_few'
        --jump-sigmas-many='$options.jump_sigmas_many'
        --jump-slope-factor='$options.jump_slope_factor'
        --compatible-sigmas='$options.compatible_sigmas'
        $options.compare_totals
    </token>
    <xml name="templates_options">
        <param argument="--absent-intercept" type="float" value="1.1" label="The upper line's intercept when the subject lacks the template" />
        <param argument="--intercept-tolerance" type="float" min="0" value="0.12" label="Allowed distance from that intercept" />
        <param argument="--absent-slope" type="float" value="-0.01" label="The upper line's slope when the subject lacks the template" />
        <param argument="--slope-tolerance" type="float" min="0" value="0.015" label="Allowed distance from that slope" />
    </xml>
    <token name="@TEMPLATES_OPTIONS@">
        --absent-intercept='$options.absent_intercept'
        --intercept-tolerance='$options.intercept_tolerance'
        --absent-slope='$options.absent_slope'
        --slope-tolerance='$options.slope_tolerance'
    </token>
    <xml name="clusters_options">
        <param argument="--min-cluster-size" type="integer" min="2" value="15" label="Fewest clones in a cluster" />
        <param argument="--max-j-mutations" type="integer" min="0" value="2" label="Most J mutations in a read that is clustered" />
        <param argument="--radius-factor" type="float" min="0" value="2.0" label="Cluster radius, in V mutations expected from the J mutation rate" />
    </xml>
    <token name="@CLUSTERS_OPTIONS@">
        --min-cluster-size='$options.min_cluster_size'
        --max-j-mutations='$options.max_j_mutations'
        --radius-factor='$options.radius_factor'
    </token>
    <xml name="refinement_options">
        <param argument="--min-known-confidence" type="float" min="0.05" max="1" value="0.5" label="Lowest confidence at which a known allele is called" />
        <param argument="--min-novel-confidence" type="float" min="0.05" max="1" value="0.95" label="Lowest confidence at which a novel allele is called" />
        <param argument="--min-known-clones" type="integer" min="1" value="1" label="Fewest clones with which a known allele is called" />
        <param argument="--min-novel-clones" type="integer" min="1" value="8" label="Fewest clones with which a novel allele is called" />
    </xml>
    <token name="@REFINEMENT_OPTIONS@">
        --min-known-confidence='$options.min_known_confidence'
        --min-novel-confidence='$options.min_novel_confidence'
        --min-known-clones='$options.min_known_clones'
        --min-novel-clones='$options.min_novel_clones'
    </token>
    <xml name="matching_options">
        <param argument="--ignore-5prime" type="integer" min="0" max="150" value="0" label="Ignore IMGT positions up to this one, such as those under a primer" />
        <param argument="--ignore-3prime" type="integer" min="0" max="60" value="0" label="Ignore this many bases back from the end of the cysteine codon" />
    </xml>
    <token name="@MATCHING_OPTIONS@">
        --ignore-5prime='$options.ignore_5prime'
        --ignore-3prime='$options.ignore_3prime'
    </token>
    <xml name="simulation_options">
        <section name="sample" title="Sample" expanded="true">
            <param argument="--reads" type="integer" min="1" value="50000" label="Number of reads" />
            <param argument="--seed" type="integer" min="0" value="1" label="Seed of everything random" />
            <param argument="--loci" type="text" value="IGH" label="Loci, with commas between; each gets an equal share of clones">
                <expand macro="quoted_text" />
            </param>
        </section>
        <section name="known_alleles" title="Known alleles" expanded="false">
            <param argument="--v-genes" type="integer" min="1" label="V genes of each locus, or all if there are fewer" optional="true" help="Leave empty for the preset's value (sparse: 1; low-shm: 42; high-shm: 42)." />
            <param argument="--d-genes" type="integer" min="1" value="22" label="D genes, or all if there are fewer" />
            <param argument="--j-genes" type="integer" min="1" value="6" label="J genes of each locus, or all if there are fewer" />
            <param argument="--v-alleles-per-gene" type="float" min="1" max="2" label="Mean alleles of a V gene" optional="true" help="Leave empty for the preset's value (sparse: 1.0; low-shm: 1.33; high-shm: 1.33)." />
            <param argument="--d-alleles-per-gene" type="float" min="1" max="2" value="1.1" label="Mean alleles of a D gene" />
            <param argument="--j-alleles-per-gene" type="float" min="1" max="2" value="1.0" label="Mean alleles of a J gene" />
            <param argument="--v-names" type="text" value="" label="Draw only from these V genes or alleles, with commas between">
                <expand macro="quoted_text" />
            </param>
            <param argument="--min-prevalence-ratio" type="float" min="0.0001" max="1" label="Smallest ratio between the prevalences of two alleles" optional="true" help="Leave empty for the preset's value (sparse: 0.15; low-shm: 0.15; high-shm: 0.05)." />
        </section>
        <section name="novel_alleles" title="Novel alleles" expanded="false">
            <param argument="--novel-snps" type="text" label="SNPs of each novel V allele of a locus, with commas between, or 'none'" optional="true" help="Leave empty for the preset's value (sparse: 1; low-shm: 1,1,2,3,5,6; high-shm: 1,1,2,3,5,6).">
                <expand macro="quoted_text" />
            </param>
            <param argument="--snp-positions" type="text" value="1-309" label="IMGT positions that novel V SNPs are drawn from, such as 55,79-114">
                <expand macro="quoted_text" />
            </param>
            <param argument="--novel-indels" type="text" value="none" label="A further novel V allele for each length: 3 inserts a codon, -3 deletes one">
                <expand macro="quoted_text" />
            </param>
            <param argument="--novel-j-snps" type="text" value="none" label="SNPs of each novel J allele of a locus">
                <expand macro="quoted_text" />
            </param>
            <param argument="--templates" type="select" label="Whether the templates of novel alleles are kept, absent or mixed (half of each)" optional="true" help="Leave empty for the preset's value (sparse: kept; low-shm: absent; high-shm: absent).">
                <option value="kept">kept</option>
                <option value="absent">absent</option>
                <option value="mixed">mixed</option>
            </param>
            <param argument="--same-template" type="boolean" truevalue="--same-template" falsevalue="" checked="false" label="Make all novel V alleles of a locus from one template" />
            <param argument="--novel-ratio" type="float" min="0" label="Prevalence of a novel allele over its template's; 0 draws it like any other" optional="true" help="Leave empty for the preset's value (sparse: 1.0; low-shm: 0.0; high-shm: 0.0)." />
            <param argument="--novel-seed" type="integer" min="-1" value="-1" label="Seed of the novel alleles, for subjects that share them; -1 uses --seed" />
            <param argument="--novel-carriage" type="float" min="0" max="1" value="1.0" label="Chance that this subject carries each novel allele" />
            <param argument="--required-clones" type="integer" min="0" value="5" label="A true allele with fewer clones than this is marked optional" />
        </section>
        <section name="somatic_hypermutation" title="Somatic hypermutation" expanded="false">
            <param argument="--mutation-rate" type="float" min="0" max="0.3" label="Mean share of V bases mutated" optional="true" help="Leave empty for the preset's value (sparse: 0.06; low-shm: 0.02; high-shm: 0.06)." />
            <param argument="--load-spread" type="float" min="0" max="3" label="Coefficient of variation of the mutation load between clones" optional="true" help="Leave empty for the preset's value (sparse: 0.7; low-shm: 0.7; high-shm: 0.55)." />
            <param argument="--naive-share" type="float" min="0" max="0.99" value="0.0" label="Share of clones that never mutate" />
            <param argument="--hot-spots" type="float" min="0" max="3" value="1.0" label="Strength of 5-mer context: 0 for none, 1 as in memory cells" />
            <param argument="--transition-bias" type="float" min="0.01" max="100" value="2.2" label="Rate of a transition over that of each transversion" />
            <param argument="--site-spread" type="float" min="0" max="3" value="0.75" label="Standard deviation of log rate between sites of one context" />
            <param argument="--tandem-share" type="float" min="0" max="1" value="0.04" label="Share of mutations that change the next base too" />
            <param argument="--indel-rate" type="float" min="0" max="1" value="0.002" label="SHM indels for each point mutation in V" />
            <param argument="--selected-sites" type="integer" min="0" max="30" value="3" label="Sites of each V gene at which one change climbs fast and levels off" />
            <param argument="--selected-plateau" type="float" min="0" max="1" value="0.45" label="The highest share of clones at which a selected site levels off" />
        </section>
        <section name="clones" title="Clones" expanded="false">
            <param argument="--clone-size" type="float" min="1" max="1000" value="1.0" label="Mean reads of a clone (geometric)" />
            <param argument="--tree-balance" type="float" min="0.05" max="1" value="0.5" label="Tree shape: 1 splits evenly, 0.5 at random, 0.05 like a ladder" />
            <param argument="--trunk-share" type="float" min="0" max="1" value="0.5" label="Share of a read's mutations that its whole clone has" />
            <param argument="--huge-clones" type="integer" min="0" max="1000" value="0" label="Number of huge clones" />
            <param argument="--huge-clone-share" type="float" min="0" max="1" value="0.3" label="Share of the reads that the huge clones hold together" />
        </section>
        <section name="library_and_sequencing" title="Library and sequencing" expanded="false">
            <param argument="--sequencing-error" type="float" min="0" max="0.2" value="0.0" label="Share of bases misread" />
            <param argument="--chimera-share" type="float" min="0" max="1" value="0.0" label="Share of reads whose V starts as another read of its family" />
            <param argument="--primer-length" type="integer" min="0" max="60" value="0" label="Bases at the start of V that the family's primer overwrites" />
            <param argument="--overlap-error" type="float" min="0" max="1" value="0.0" label="Share of bases wrong or N where read pairs barely overlap" />
            <param argument="--overlap-position" type="integer" min="1" max="290" value="220" label="IMGT position at which that window of 20 starts" />
            <param argument="--cut-5prime" type="integer" min="0" max="1000" value="0" label="Most bases cut from the start of a read" />
            <param argument="--cut-3prime" type="integer" min="0" max="1000" value="0" label="Most bases cut from the end of a read" />
            <param argument="--cut-spread" type="float" min="0" max="1" value="1.0" label="How cuts vary: 1 from none to the most, 0 always the most" />
            <param argument="--leader-length" type="integer" min="0" max="500" value="0" label="Bases of leader before V" />
            <param argument="--constant-length" type="integer" min="0" max="500" value="0" label="Bases of constant region after J" />
        </section>
        <section name="chromosomes_and_junctions" title="Chromosomes and junctions" expanded="false">
            <repeat name="choices" title="Choice of chromosomes and junction alleles" help="For deletions, duplications, novel D alleles and novel ends of V and J." max="1">
                <param argument="--chromosomes" type="boolean" truevalue="--chromosomes" falsevalue="" checked="false" label="Take each clone's V, D and J from one of two chromosomes" />
                <param argument="--deletions" type="text" value="none" label="Deleted genes, each with its chromosome, such as IGHV1-8:1,IGHV4-38-2:both">
                    <expand macro="quoted_text" />
                </param>
                <param argument="--duplications" type="text" value="none" label="Genes with a further copy, such as IGHV1-69:2">
                    <expand macro="quoted_text" />
                </param>
                <param argument="--novel-d-snps" type="text" value="none" label="SNPs of each novel D allele of a locus">
                    <expand macro="quoted_text" />
                </param>
                <param argument="--novel-v-ends" type="text" value="none" label="A novel V allele for each place, counted from its end: 1 changes the last base">
                    <expand macro="quoted_text" />
                </param>
                <param argument="--novel-j-starts" type="text" value="none" label="A novel J allele for each place, counted from its start: 1 changes the first base">
                    <expand macro="quoted_text" />
                </param>
            </repeat>
        </section>
    </xml>
    <token name="@SIMULATION_OPTIONS@">
        --reads='$sample.reads'
        --seed='$sample.seed'
        --loci=$shlex.quote(str($sample.loci))
        #if str($known_alleles.v_genes) not in ('', 'None')
        --v-genes='$known_alleles.v_genes'
        #end if
        --d-genes='$known_alleles.d_genes'
        --j-genes='$known_alleles.j_genes'
        #if str($known_alleles.v_alleles_per_gene) not in ('', 'None')
        --v-alleles-per-gene='$known_alleles.v_alleles_per_gene'
        #end if
        --d-alleles-per-gene='$known_alleles.d_alleles_per_gene'
        --j-alleles-per-gene='$known_alleles.j_alleles_per_gene'
        --v-names=$shlex.quote(str($known_alleles.v_names))
        #if str($known_alleles.min_prevalence_ratio) not in ('', 'None')
        --min-prevalence-ratio='$known_alleles.min_prevalence_ratio'
        #end if
        #if str($novel_alleles.novel_snps) not in ('', 'None')
        --novel-snps=$shlex.quote(str($novel_alleles.novel_snps))
        #end if
        --snp-positions=$shlex.quote(str($novel_alleles.snp_positions))
        --novel-indels=$shlex.quote(str($novel_alleles.novel_indels))
        --novel-j-snps=$shlex.quote(str($novel_alleles.novel_j_snps))
        #if str($novel_alleles.templates) not in ('', 'None')
        --templates=$shlex.quote(str($novel_alleles.templates))
        #end if
        $novel_alleles.same_template
        #if str($novel_alleles.novel_ratio) not in ('', 'None')
        --novel-ratio='$novel_alleles.novel_ratio'
        #end if
        --novel-seed='$novel_alleles.novel_seed'
        --novel-carriage='$novel_alleles.novel_carriage'
        --required-clones='$novel_alleles.required_clones'
        #if str($somatic_hypermutation.mutation_rate) not in ('', 'None')
        --mutation-rate='$somatic_hypermutation.mutation_rate'
        #end if
        #if str($somatic_hypermutation.load_spread) not in ('', 'None')
        --load-spread='$somatic_hypermutation.load_spread'
        #end if
        --naive-share='$somatic_hypermutation.naive_share'
        --hot-spots='$somatic_hypermutation.hot_spots'
        --transition-bias='$somatic_hypermutation.transition_bias'
        --site-spread='$somatic_hypermutation.site_spread'
        --tandem-share='$somatic_hypermutation.tandem_share'
        --indel-rate='$somatic_hypermutation.indel_rate'
        --selected-sites='$somatic_hypermutation.selected_sites'
        --selected-plateau='$somatic_hypermutation.selected_plateau'
        --clone-size='$clones.clone_size'
        --tree-balance='$clones.tree_balance'
        --trunk-share='$clones.trunk_share'
        --huge-clones='$clones.huge_clones'
        --huge-clone-share='$clones.huge_clone_share'
        --sequencing-error='$library_and_sequencing.sequencing_error'
        --chimera-share='$library_and_sequencing.chimera_share'
        --primer-length='$library_and_sequencing.primer_length'
        --overlap-error='$library_and_sequencing.overlap_error'
        --overlap-position='$library_and_sequencing.overlap_position'
        --cut-5prime='$library_and_sequencing.cut_5prime'
        --cut-3prime='$library_and_sequencing.cut_3prime'
        --cut-spread='$library_and_sequencing.cut_spread'
        --leader-length='$library_and_sequencing.leader_length'
        --constant-length='$library_and_sequencing.constant_length'
        #for $choice in $chromosomes_and_junctions.choices
            $choice.chromosomes
            --deletions=$shlex.quote(str($choice.deletions))
            --duplications=$shlex.quote(str($choice.duplications))
            --novel-d-snps=$shlex.quote(str($choice.novel_d_snps))
            --novel-v-ends=$shlex.quote(str($choice.novel_v_ends))
            --novel-j-starts=$shlex.quote(str($choice.novel_j_starts))
        #end for
    </token>
</macros>
